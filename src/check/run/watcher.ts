import { BlockWatcher } from "../../mocks/blocks/block-watcher";
import type { Provider } from "../../mocks/rpc";
import { isSameAddress, ZK_VERIFIER_ADDRESS } from "../../protocol/addresses";
import { BlockReplay } from "../../replay/evm/block-replay";
import { Chain } from "../../replay/evm/chain";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../model/collector";
import { ChainChecker } from "./chain-checker";
import type { Exploration } from "./exploration";

/** Checks each transaction that one chain mines. */
export class Watcher extends BlockWatcher {
  constructor(provider: Provider, sources: ProjectSources, collector: Collector, exploration?: Exploration) {
    const chain = new Chain(provider);
    const checker = new ChainChecker(chain, sources, collector, exploration);
    super(provider, {
      async mined(block) {
        // The published clients register their inputs with a transaction.
        if (block.transactions.every(({ to }) => isSameAddress(to, ZK_VERIFIER_ADDRESS))) return;
        await checker.mined(new BlockReplay(chain, block));
      },
      rewinding: () => exploration?.finishTrials(),
      rewound: (last) => checker.rewound(last),
      failed: (error) => collector.addNotChecked("Some blocks", reasonFor(error)),
    });
  }
}
