import { type Provider, rpc } from "../../mocks/rpc";
import { isSameAddress, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { type EmittedLog, type Environment, Machine, type Observer, TooManySteps } from "./machine";
import { MarkedBytes } from "./marked-bytes";
import { Op } from "./opcodes";
import { State } from "./state";

export interface MinedTransaction {
  hash: string;
  from: string;
  to: string | null;
  input: string;
  value: string;
  gas: string;
  authorizationList?: unknown[];
}

export interface Receipt {
  transactionHash: string;
  blockNumber: string;
  status: string;
  gasUsed: string;
  effectiveGasPrice: string;
  contractAddress: string | null;
  logs: EmittedLog[];
}

interface Block {
  number: string;
  miner: string;
  timestamp: string;
  mixHash: string;
  gasLimit: string;
  baseFeePerGas?: string;
  transactions: MinedTransaction[];
}

/** Why a transaction could not be followed. */
export class NotReplayed extends Error {}

/** More than a transaction of FHE operations reaches within the network's gas limit. */
const MOST_STEPS = 2_000_000;

export const DIVERGED =
  "it ran differently when it was replayed, as code that depends on the gas left does, so nothing is known of it";

/** Replays a block's transactions in their order, each on the state that the one before it left. */
export class BlockReplay {
  readonly state: State;
  private isLost = false;

  private constructor(
    private readonly provider: Provider,
    private readonly block: Block,
    private readonly chainId: bigint,
  ) {
    this.state = new State(provider, Number(block.number) - 1);
  }

  static async of(provider: Provider, blockNumber: string, chainId: bigint): Promise<BlockReplay> {
    return new BlockReplay(provider, await rpc<Block>(provider, "eth_getBlockByNumber", blockNumber, true), chainId);
  }

  get transactions(): MinedTransaction[] {
    return this.block.transactions;
  }

  /** Gives the observer, or nothing for a transaction that reverted. Throws `NotReplayed`. */
  async run<Watching extends Observer | undefined>(
    transaction: MinedTransaction,
    receipt: Receipt,
    observe: (machine: Machine) => Watching,
  ): Promise<Watching | undefined> {
    const { state } = this;
    const [sender, value] = [transaction.from.toLowerCase(), BigInt(transaction.value)];
    state.startTransaction();
    state.useNonce(sender);
    const price = BigInt(receipt.effectiveGasPrice);
    const deposit = (BigInt(transaction.gas) - BigInt(receipt.gasUsed)) * price;
    state.addBalance(sender, -BigInt(receipt.gasUsed) * price);
    if (Number(receipt.status) === 0) return undefined;
    if (this.isLost) throw new NotReplayed("it follows, in the same block, a transaction that could not be replayed");

    this.isLost = true;
    state.addBalance(sender, -deposit);
    const machine = new Machine(state, this.environmentOf(transaction, receipt), { steps: MOST_STEPS });
    const observer = (machine.observer = observe(machine));
    const address = (transaction.to ?? receipt.contractAddress!).toLowerCase();
    // The transaction may itself give its target a delegate's code.
    if (transaction.authorizationList)
      state.setCode(address, await rpc(this.provider, "eth_getCode", address, this.block.number));
    const input = MarkedBytes.fromHex(transaction.input);
    const { ok } = await (
      transaction.to
        ? machine.call(address, { kind: "call", address, sender, value, isStatic: false, input })
        : machine.create(address, sender, value, transaction.input)
    ).catch((error: unknown) => {
      if (!(error instanceof TooManySteps)) throw error;
      throw new NotReplayed(`it is too large to trace: over ${MOST_STEPS.toLocaleString("en")} steps`);
    });
    if (!ok || !isSameLogs(machine.logs, receipt.logs)) throw new NotReplayed(DIVERGED);
    this.isLost = false;
    state.addBalance(sender, deposit);
    return observer;
  }

  private environmentOf(transaction: MinedTransaction, receipt: Receipt): Environment {
    const { block } = this;
    return {
      [Op.ORIGIN]: BigInt(transaction.from),
      [Op.GASPRICE]: BigInt(receipt.effectiveGasPrice),
      [Op.GAS]: BigInt(transaction.gas),
      [Op.COINBASE]: BigInt(block.miner),
      [Op.TIMESTAMP]: BigInt(block.timestamp),
      [Op.NUMBER]: BigInt(block.number),
      [Op.PREVRANDAO]: BigInt(block.mixHash),
      [Op.GASLIMIT]: BigInt(block.gasLimit),
      [Op.CHAINID]: this.chainId,
      [Op.BASEFEE]: BigInt(block.baseFeePerGas ?? 0),
      [Op.BLOBBASEFEE]: 1n,
    };
  }
}

/** Only the task manager's data must be equal: a contract may log the gas that it used. */
function isSameLogs(replayed: EmittedLog[], mined: EmittedLog[]): boolean {
  return (
    replayed.length === mined.length &&
    replayed.every(
      ({ address, topics, data }, index) =>
        isSameAddress(address, mined[index].address) &&
        topics.join() === mined[index].topics.join() &&
        (data === mined[index].data || !isSameAddress(address, TASK_MANAGER_ADDRESS)),
    )
  );
}
