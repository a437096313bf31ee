import { MOCK_ADDRESSES } from "../mocks/names";
import { type Provider, quantity } from "../mocks/rpc";
import { isSameAddress } from "../protocol/addresses";
import type { ProjectSources } from "../sources/project-sources";
import { checkBlock, type Workbench } from "./check-block";
import type { Collector } from "./collector";
import { BlockReplay } from "./evm/block-replay";
import { Chain } from "./evm/chain";
import { reasonFor } from "./evm/not-replayed";
import type { Exploration } from "./explore/exploration";
import { NewBlocks } from "./new-blocks";
import { RecentGrantees } from "./recent-grantees";
import { ChainMemory } from "./recording/chain-memory";

/** What a request may do to the chain's blocks. */
type Effect = "send" | "mine" | "revert" | "reset" | "none";

function effectOf(method: string): Effect {
  if (/^eth_send(Raw)?Transaction$/.test(method)) return "send";
  if (/^(evm|hardhat|anvil)_mine$/.test(method)) return "mine";
  if (/^(hardhat|anvil)_reset$/.test(method)) return "reset";
  return method === "evm_revert" ? "revert" : "none";
}

/**
 * Checks each transaction that one chain mines. It only reads, so the chain is as it would be without it.
 *
 * A replay needs the block before, and is held to the block itself, so it must come before any request that could
 * change or drop either:
 *
 * | Request                           | Before it                  | After it                       |
 * | --------------------------------- | -------------------------- | ------------------------------ |
 * | send, mine                        | catch up                   | catch up                       |
 * | revert, reset                     | catch up, finish exploring | forget the blocks that it drops |
 * | any other, while a send is unmined | catch up                   | catch up                       |
 * | any other                         |                            |                                |
 */
export class Watcher {
  private readonly chain: Chain;
  private readonly blocks: NewBlocks;
  private readonly bench: Workbench;
  /** Requests overlap, and the steps above must not. */
  private queue = Promise.resolve();

  /** @param provider Its requests must not come back through `watch`. */
  constructor(provider: Provider, sources: ProjectSources, collector: Collector, exploration?: Exploration) {
    const memory = new ChainMemory();
    this.chain = new Chain(provider);
    this.blocks = new NewBlocks(provider);
    this.bench = { sources, collector, memory, grantees: new RecentGrantees(), explorer: exploration?.on(memory) };
  }

  /** Makes a request through `forward`. */
  async watch<Result>(method: string, forward: () => Promise<Result>): Promise<Result> {
    const effect = effectOf(method);
    if (effect === "none" && !this.blocks.isAwaiting) return forward();
    const rewinds = effect === "revert" || effect === "reset";

    await this.inTurn(() => this.catchUp());
    if (rewinds) await this.bench.explorer?.finishTrials();
    let sent: string | undefined;
    try {
      const result = await forward();
      if (effect === "send") sent = result as string;
      return result;
    } finally {
      await this.inTurn(() => (rewinds ? this.forget(effect) : this.catchUp(sent)));
    }
  }

  /** A fault of the checker's must not fail the user's request. */
  private inTurn(job: () => Promise<void>): Promise<void> {
    const report = (error: unknown): void => this.bench.collector.addNotChecked("Some blocks", reasonFor(error));
    return (this.queue = this.queue.then(job).catch(report));
  }

  private async forget(effect: Effect): Promise<void> {
    const last = await this.blocks.restart();
    // A reset may start a fork at any height.
    this.bench.memory.forgetAfter(effect === "reset" ? -1 : last);
  }

  /** @param sent The hash of a transaction that was just sent. */
  private async catchUp(sent?: string): Promise<void> {
    let isUnseen = sent !== undefined;
    for (const number of await this.blocks.take()) {
      const replay = await BlockReplay.of(this.chain, quantity(number));
      const { transactions } = replay.block;
      for (const { hash } of transactions) this.blocks.seen(hash);
      isUnseen &&= !transactions.some(({ hash }) => hash === sent);
      if (transactions.some(({ to }) => !isSameAddress(to, MOCK_ADDRESSES.MockZkVerifier)))
        await checkBlock(replay, this.bench);
    }
    if (isUnseen) await this.blocks.expect(sent!);
  }
}
