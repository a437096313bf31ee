import { type Block, type Receipt, receiptOf, type Transaction } from "../../mocks/blocks/mined";
import { isSameAddress } from "../../protocol/addresses";
import type { Chain } from "./chain";
import { type EmittedLog, Machine, type Observer } from "./machine";
import { NotReplayed } from "./not-replayed";
import { State } from "./state";
import { blobBaseFee } from "./surroundings";
import { beginTransaction, runTransaction } from "./transaction";

const GAS_OF_A_BLOB = 131_072n;

/** Replays a block's transactions in their order, each on the state that the one before it left. */
export class BlockReplay {
  /** Grows with each block, as the number does on a real chain. */
  readonly height: number;
  /** Whether there is a chain that can be asked later what this block began on. */
  readonly isOnChain: boolean = true;
  /** The contracts whose code or storage a test has set since the block before. Its state has read all that was set. */
  readonly placed: string[] = [];
  /** One for each transaction that succeeded. */
  readonly replayed: Machine[] = [];
  protected isLost = false;
  private differs = false;

  constructor(
    private readonly chain: Chain,
    readonly block: Block,
    readonly state = new State(chain.provider, Number(block.number) - 1),
  ) {
    this.height = Number(block.number);
  }

  /** Whether all that has been replayed and verified went as it did on the chain. */
  get isFaithful(): boolean {
    return !this.isLost && !this.differs;
  }

  receiptOf({ hash }: Transaction): Promise<Receipt> {
    return receiptOf(this.state.provider, hash);
  }

  /** For a transaction of the block, on the state as it now is. */
  machineFor(transaction: Transaction, receipt: Receipt, state = this.state): Machine {
    const { chain, block } = this;
    return new Machine(state, { chain, block, transaction, gasPrice: BigInt(receipt.effectiveGasPrice) });
  }

  /** Gives the observer, or nothing for a transaction that reverted. Throws `NotReplayed`. */
  async run<Watching extends Observer | undefined>(
    transaction: Transaction,
    receipt: Receipt,
    observe: (machine: Machine) => Watching,
  ): Promise<Watching | undefined> {
    const { state, block } = this;
    const sender = transaction.from.toLowerCase();
    const gasPrice = BigInt(receipt.effectiveGasPrice);
    const machine = this.machineFor(transaction, receipt);
    const hasReverted = Number(receipt.status) === 0;
    if (this.isLost && hasReverted) return undefined;
    if (this.isLost) throw new NotReplayed("it follows, in the same block, a transaction that could not be replayed");

    this.isLost = true;
    const blobs = BigInt(transaction.blobVersionedHashes?.length ?? 0);
    const blobFee = blobs === 0n ? 0n : blobs * GAS_OF_A_BLOB * blobBaseFee(block);
    const observer = (machine.observer = hasReverted ? undefined : observe(machine));
    state.addBalance(sender, -BigInt(transaction.gas) * gasPrice - blobFee);
    if (hasReverted) await beginTransaction(machine);
    else requireSameOutcome(machine, await runTransaction(machine), receipt);
    state.addBalance(sender, (BigInt(transaction.gas) - BigInt(receipt.gasUsed)) * gasPrice);
    const tip = gasPrice - BigInt(block.baseFeePerGas ?? 0);
    state.addBalance(block.miner.toLowerCase(), BigInt(receipt.gasUsed) * tip);
    this.isLost = false;
    if (!hasReverted) this.replayed.push(machine);
    return observer;
  }

  /** After the last transaction: holds all that the replays left to the chain. Throws `NotReplayed`. */
  async verify(): Promise<void> {
    if (this.isLost) throw new NotReplayed("it shares its block with a transaction that could not be replayed");
    const { miner, transactions } = this.block;
    const feeAccounts = [miner, ...transactions.map(({ from }) => from)].map((address) => address.toLowerCase());
    const difference = await this.state.differenceFromChain(feeAccounts);
    this.differs = difference !== undefined;
    if (difference !== undefined) throw ranDifferently(`left ${difference}`);
  }
}

/** Why a machine's count of gas may be wrong where that matters, if it may. */
export function doubtAboutGas({ dependsOnGas, unpriced }: Machine): string | undefined {
  if (!dependsOnGas || unpriced === undefined) return undefined;
  return `it limits a call's gas, and the checker does not model the price of precompile 0x${Number(unpriced).toString(16)}`;
}

function requireSameOutcome(machine: Machine, { ok, gasUsed }: { ok: boolean; gasUsed: number }, receipt: Receipt) {
  const doubt = doubtAboutGas(machine);
  if (doubt !== undefined) throw new NotReplayed(doubt);
  if (!ok) throw ranDifferently("reverted");
  if (!isSameLogs(machine.logs, receipt.logs)) throw ranDifferently("emitted other events");
  // Elsewhere gas decides nothing, so a hardfork with other prices does not stop the checker.
  if (machine.dependsOnGas && gasUsed !== Number(receipt.gasUsed)) throw ranDifferently("used other gas");
}

export function ranDifferently(how: string): NotReplayed {
  return new NotReplayed(`it ran differently when it was replayed, and ${how}, so nothing is known of it`);
}

export function isSameLogs(replayed: EmittedLog[], mined: EmittedLog[]): boolean {
  return (
    replayed.length === mined.length &&
    replayed.every(
      ({ address, topics, data }, index) =>
        isSameAddress(address, mined[index].address) &&
        topics.join() === mined[index].topics.join() &&
        data === mined[index].data,
    )
  );
}
