import { BlockWatcher } from "../../mocks/blocks/block-watcher";
import type { Provider } from "../../mocks/rpc";
import { isSameAddress, ZK_VERIFIER_ADDRESS } from "../../protocol/addresses";
import type { ProjectSources } from "../../sources/project-sources";
import { checkBlock } from "./check-block";
import type { Collector } from "../model/collector";
import { BlockReplay } from "../../replay/evm/block-replay";
import { Chain } from "../../replay/evm/chain";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { Exploration } from "./exploration";
import { RecentGrantees } from "../facts/recent-grantees";
import { ChainMemory } from "../../replay/recording/chain-memory";
import { Privileges } from "../facts/privileges";

/** Checks each transaction that one chain mines. */
export class Watcher extends BlockWatcher {
  constructor(provider: Provider, sources: ProjectSources, collector: Collector, exploration?: Exploration) {
    const chain = new Chain(provider);
    const memory = new ChainMemory();
    const grantees = new RecentGrantees();
    const privileges = new Privileges(memory.journal, sources);
    const bench = { sources, collector, memory, grantees, privileges, explorer: exploration?.on(memory) };
    const tape = exploration?.tapeOf(chain);
    super(provider, {
      async mined(block) {
        // The published clients register their inputs with a transaction.
        if (block.transactions.every(({ to }) => isSameAddress(to, ZK_VERIFIER_ADDRESS))) return;
        const replay = new BlockReplay(chain, block);
        await checkBlock(replay, bench);
        await tape?.note(replay);
      },
      rewinding: () => exploration?.finishTrials(),
      rewound: (last) => (memory.forgetAfter(last), tape?.rewind(last)),
      failed: (error) => collector.addNotChecked("Some blocks", reasonFor(error)),
    });
  }
}
