import { MOCK_ADDRESSES } from "../mocks/names";
import { type Provider, quantity, rpc } from "../mocks/rpc";
import { isSameAddress } from "../protocol/addresses";
import { messageOf } from "../protocol/text";
import type { ProjectSources } from "../sources/project-sources";
import type { Collector } from "./collector";
import { BlockReplay, DIVERGED, type MinedTransaction, NotReplayed, type Receipt } from "./evm/block-replay";
import { inspect, type Inspection, titleOf } from "./inspect";
import { RecentGrantees } from "./recent-grantees";
import { Recorder } from "./recording/recorder";
import { StoredSuppliers } from "./recording/stored-suppliers";

const SENDING = /^eth_send(Raw)?Transaction$/;
const MINING = /^(evm|hardhat|anvil)_mine$/;
const REWINDING = /^(evm_revert|hardhat_reset|anvil_reset)$/;

/** So many blocks at once come only from hardhat_mine, and are empty after the first that is. */
const BULK = 1000;

/** Checks each transaction that one chain mines. It only reads, so the chain is as it would be without it. */
export class Watcher {
  private readonly stored = new StoredSuppliers();
  private readonly grantees = new RecentGrantees();
  private chainId?: bigint;
  private lastBlock?: number;
  /** Transactions that were sent and not yet seen in a block. */
  private awaited = 0;
  private queue = Promise.resolve();

  /** @param provider Its requests must not come back through `watch`. */
  constructor(
    private readonly provider: Provider,
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
  ) {}

  /** Makes a request through `forward`, and checks what it mined before anything can undo that. */
  async watch<Result>(method: string, forward: () => Promise<Result>): Promise<Result> {
    const [sends, rewinds] = [SENDING.test(method), REWINDING.test(method)];
    const mines = sends || MINING.test(method);
    if (!mines && !rewinds && this.awaited === 0) return forward();

    if (mines || rewinds) await this.inTurn(() => this.catchUp(false));
    try {
      const result = await forward();
      if (sends) this.awaited++;
      return result;
    } finally {
      await this.inTurn(() => (rewinds ? this.startAfresh() : this.catchUp(MINING.test(method))));
    }
  }

  /** A fault of the checker's must not fail the user's request. */
  private inTurn(job: () => Promise<void>): Promise<void> {
    const report = (error: unknown): void => this.collector.addNotChecked("Some blocks", reasonFor(error));
    return (this.queue = this.queue.then(job).catch(report));
  }

  private async startAfresh(): Promise<void> {
    this.lastBlock = Number(await rpc(this.provider, "eth_blockNumber"));
    this.stored.forgetAfter(this.lastBlock);
    this.awaited = 0;
  }

  private async catchUp(isBulk: boolean): Promise<void> {
    const head = Number(await rpc(this.provider, "eth_blockNumber"));
    const first = (this.lastBlock ?? head) + 1;
    this.lastBlock = head;
    for (let number = first; number <= head; number++) {
      this.chainId ??= BigInt(await rpc(this.provider, "eth_chainId"));
      const block = await BlockReplay.of(this.provider, quantity(number), this.chainId);
      const { transactions } = block;
      if (transactions.length === 0 && (isBulk || head - number > BULK)) return;
      this.awaited = Math.max(0, this.awaited - transactions.length);
      if (!transactions.every(isForMock)) await this.checkBlock(block);
    }
  }

  private async checkBlock(block: BlockReplay): Promise<void> {
    const { provider, sources, collector, stored, grantees } = this;
    const { state } = block;
    const inspections: Inspection[] = [];
    let isWhole = true;
    for (const transaction of block.transactions) {
      try {
        const receipt = await rpc<Receipt>(provider, "eth_getTransactionReceipt", transaction.hash);
        const recorder = await block.run(transaction, receipt, (machine) => new Recorder(machine, sources, stored));
        const inspection = recorder && (await inspect(transaction, recorder, { state, sources, collector, grantees }));
        if (inspection !== undefined) inspections.push(inspection);
      } catch (error) {
        isWhole = false;
        collector.addNotChecked(await titleOf(transaction, state, sources), reasonFor(error));
      }
    }

    // Equal events are nearly proof of a true replay. Before a finding is reported, the storage must be equal too.
    const isFalse = isWhole && inspections.some(({ hasNews }) => hasNews) && !(await state.agreesWithChain());
    for (const { title, commit } of inspections) {
      if (isFalse) collector.addNotChecked(title, DIVERGED);
      else commit();
    }
  }
}

function isForMock({ to }: MinedTransaction): boolean {
  return isSameAddress(to, MOCK_ADDRESSES.MockZkVerifier);
}

function reasonFor(error: unknown): string {
  return error instanceof NotReplayed ? error.message : `the checker failed: ${messageOf(error)}`;
}
