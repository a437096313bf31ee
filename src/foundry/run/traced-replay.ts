import type { Block, Receipt, Transaction } from "../../mocks/blocks/mined";
import { quantity } from "../../mocks/rpc";
import { BlockReplay, isSameLogs, ranDifferently } from "../../replay/evm/block-replay";
import type { Chain } from "../../replay/evm/chain";
import type { Machine, Observer } from "../../replay/evm/machine";
import type { State } from "../../replay/evm/state";
import { runTransaction } from "../../replay/evm/transaction";
import { type Arena, logsOf } from "../trace";

/** One call of a test as a block of its own. Forge's trace of that call stands in for the chain. */
export class TracedReplay extends BlockReplay {
  override readonly isOnChain = false;
  private readonly receipt: Receipt;

  constructor(
    chain: Chain,
    block: Block,
    state: State,
    override readonly height: number,
    private readonly subtree: Arena,
    gasPrice: bigint,
  ) {
    super(chain, block, state);
    this.receipt = {
      blockNumber: block.number,
      status: "0x1",
      gasUsed: "0x0",
      effectiveGasPrice: quantity(gasPrice),
      logs: [],
    };
  }

  /** It has its gas and its events once the transaction has run. Forge's gas includes that of the mock's proxy. */
  override async receiptOf(): Promise<Receipt> {
    return this.receipt;
  }

  override async run<Watching extends Observer | undefined>(
    transaction: Transaction,
    receipt: Receipt,
    observe: (machine: Machine) => Watching,
  ): Promise<Watching> {
    this.isLost = true;
    const machine = this.machineFor(transaction, receipt);
    const observer = (machine.observer = observe(machine));
    const { ok, output, gasUsed } = await runTransaction(machine);
    if (!ok) throw ranDifferently("reverted");
    if (!isSameLogs(machine.logs, logsOf(this.subtree))) throw ranDifferently("emitted other events");
    if (output.toHex() !== this.subtree[0].trace.output) throw ranDifferently("gave another result");
    const place = { transactionHash: transaction.hash, blockNumber: this.block.number, blockHash: this.block.hash };
    Object.assign(receipt, { gasUsed: quantity(gasUsed), logs: machine.logs.map((log) => ({ ...log, ...place })) });
    this.isLost = false;
    this.replayed.push(machine);
    return observer;
  }

  /** A trace has no storage. What the test reads of it later is held to the trace then. */
  override async verify(): Promise<void> {}
}
