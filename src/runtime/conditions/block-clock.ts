import { performance } from "node:perf_hooks";
import { BlockWatcher } from "../../mocks/blocks/block-watcher";
import type { Provider } from "../../mocks/rpc";
import { LONGEST_WAIT_SECONDS } from "../../protocol/conditions";

export interface TimedBlock {
  number: number;
  /** By `performance.now()`. */
  seenAt: number;
}

/** When the latest blocks were mined, by the wall clock. Their timestamps do not tell: tests move those. */
export class BlockClock {
  readonly watcher: BlockWatcher;
  private blocks: TimedBlock[] = [];

  constructor(provider: Provider) {
    this.watcher = new BlockWatcher(provider, {
      mined: async ({ number }) => {
        this.blocks = [...this.within(LONGEST_WAIT_SECONDS), { number: Number(number), seenAt: performance.now() }];
      },
      rewound: (last) => (this.blocks = this.blocks.filter(({ number }) => number <= last)),
      // A block that was missed counts as old, and the request that met the fault reports it.
      failed() {},
    });
  }

  /** Those of the last so many seconds, oldest first. */
  within(seconds: number): TimedBlock[] {
    const since = performance.now() - 1000 * seconds;
    return this.blocks.filter(({ seenAt }) => seenAt > since);
  }
}
