import { NewBlocks } from "./new-blocks";
import type { Provider } from "../rpc";
import { type Block, blockAt } from "./mined";

export interface BlockListener {
  /** Told of each block that may have transactions, while the chain still is as that block left it. */
  mined(block: Block): Promise<void>;
  /** Told before the chain drops blocks. */
  rewinding?(): Promise<void> | undefined;
  /** Told of the last block that is left, which is −1 after a reset. */
  rewound?(last: number): void;
  /** A listener's fault must not fail the user's request. */
  failed(error: unknown): void;
}

/** What a request may do to the chain's blocks. */
type Effect = "send" | "mine" | "revert" | "reset" | "none";

export function effectOf(method: string): Effect {
  if (/^eth_send(Raw)?Transaction$/.test(method)) return "send";
  if (/^(evm|hardhat|anvil)_mine$/.test(method)) return "mine";
  if (/^(hardhat|anvil)_reset$/.test(method)) return "reset";
  return method === "evm_revert" ? "revert" : "none";
}

/**
 * Shows a listener each block that one chain mines, before any request can change or drop it. It only reads, so the
 * chain is as it would be without it. Its states are those of `NewBlocks`:
 *
 *     idle:     every transaction that was sent has been seen. Only a request with an effect is watched.
 *     awaiting: one has not, as automine is off. A block may come at any time, so every request is watched.
 *
 * A watched request is preceded by catching up. It is followed by catching up, or after a rewind by starting afresh.
 */
export class BlockWatcher {
  private readonly blocks: NewBlocks;
  /** Requests overlap, and the steps around them must not. */
  private queue = Promise.resolve();

  /** @param provider Its requests must not come back through `watch`. */
  constructor(
    private readonly provider: Provider,
    private readonly listener: BlockListener,
  ) {
    this.blocks = new NewBlocks(provider);
  }

  /** Makes a request through `forward`. */
  async watch<Result>(method: string, forward: () => Promise<Result>): Promise<Result> {
    const effect = effectOf(method);
    if (effect === "none" && !this.blocks.isAwaiting) return forward();
    const rewinds = effect === "revert" || effect === "reset";

    await this.inTurn(() => this.catchUp());
    if (rewinds) await this.listener.rewinding?.();
    let sent: string | undefined;
    try {
      const result = await forward();
      if (effect === "send") sent = result as string;
      return result;
    } finally {
      await this.inTurn(() => (rewinds ? this.startAfresh(effect) : this.catchUp(sent)));
    }
  }

  private inTurn(job: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(job).catch((error: unknown) => this.listener.failed(error)));
  }

  private async startAfresh(effect: Effect): Promise<void> {
    const last = await this.blocks.restart();
    // A reset may start a fork at any height.
    this.listener.rewound?.(effect === "reset" ? -1 : last);
  }

  /** @param sent The hash of a transaction that was just sent. */
  private async catchUp(sent?: string): Promise<void> {
    let isUnseen = sent !== undefined;
    for (const number of await this.blocks.take()) {
      const block = await blockAt(this.provider, number);
      for (const { hash } of block.transactions) this.blocks.seen(hash);
      isUnseen &&= !block.transactions.some(({ hash }) => hash === sent);
      await this.listener.mined(block);
    }
    if (isUnseen) await this.blocks.expect(sent!);
  }
}
