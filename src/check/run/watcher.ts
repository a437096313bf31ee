import { BlockWatcher } from "../../mocks/blocks/block-watcher";
import type { Provider } from "../../mocks/rpc";
import { isSameAddress, ZK_VERIFIER_ADDRESS } from "../../protocol/addresses";
import { BlockReplay } from "../../replay/evm/block-replay";
import { Chain } from "../../replay/evm/chain";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../model/collector";
import { RULES } from "../rules";
import { chainCheckOf, checkBlock } from "./check-block";
import type { Exploration } from "./exploration";

/** Checks each transaction that one chain mines. */
export class Watcher extends BlockWatcher {
  constructor(provider: Provider, sources: ProjectSources, collector: Collector, exploration?: Exploration) {
    const chain = new Chain(provider);
    const plain = chainCheckOf(RULES, sources, collector);
    const { memory } = plain;
    const check = { ...plain, explorer: exploration?.on(memory), isExploring: exploration !== undefined };
    const blockLog = exploration?.blockLogOf(chain);
    super(provider, {
      async mined(block) {
        // The published clients register their inputs with a transaction.
        if (block.transactions.every(({ to }) => isSameAddress(to, ZK_VERIFIER_ADDRESS))) return;
        const replay = new BlockReplay(chain, block);
        await checkBlock(replay, check);
        await blockLog?.note(replay);
      },
      rewinding: () => exploration?.finishTrials(),
      rewound: (last) => (memory.forgetAfter(last), blockLog?.rewind(last)),
      failed: (error) => collector.addNotChecked("Some blocks", reasonFor(error)),
    });
  }
}
