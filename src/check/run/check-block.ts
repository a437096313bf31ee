import { receiptOf } from "../../mocks/blocks/mined";
import { addCost, costOf } from "../../mocks/events/costs";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../model/collector";
import type { BlockReplay } from "../../replay/evm/block-replay";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { Explorer } from "../engines/chain-checker";
import { inspect, noteRan } from "../engines/transactions/inspect";
import type { RecentGrantees } from "../facts/recent-grantees";
import type { ChainMemory } from "../../replay/recording/chain-memory";
import { Recorder } from "../../replay/recording/recorder";
import { anySceneOf, sceneOf, titleOf } from "../facts/facts";
import type { Privileges } from "../facts/privileges";

/** What checking the blocks of one chain takes. */
export interface Workbench {
  sources: ProjectSources;
  collector: Collector;
  memory: ChainMemory;
  grantees: RecentGrantees;
  privileges: Privileges;
  explorer?: Explorer;
}

/** Replays a block and applies the rules. Nothing counts until the replay has been held to the chain. */
export async function checkBlock(replay: BlockReplay, bench: Workbench): Promise<void> {
  const { sources, collector, memory, grantees, explorer } = bench;
  const { state, block } = replay;
  const replayed: Array<{ title: string; commits: Array<(() => void) | undefined> }> = [];
  const refused: Array<[title: string, error: unknown]> = [];
  memory.startBlock(Number(block.number));

  for (const transaction of block.transactions) {
    const before = state.fork();
    const receipt = await receiptOf(state.provider, transaction.hash);
    let title = await titleOf(transaction, state, sources);
    try {
      const recorder = await replay.run(transaction, receipt, (machine) => new Recorder(machine, sources, memory));
      if (recorder !== undefined) {
        // What ran against a stub is listed as not checked, and so must not be listed as not run.
        noteRan(recorder.stubbed, collector);
        const recording = await recorder.finish();
        const scene = await (explorer?.wants(transaction, recording) ? anySceneOf : sceneOf)(
          recorder,
          recording,
          sources,
          grantees,
        );
        title = scene?.title ?? title;
        const study = scene && (await explorer?.study(scene, before));
        const commit = scene && (await inspect(scene, study?.breaches ?? [], bench, before));
        bench.privileges.note(recorder);
        replayed.push({ title, commits: [commit, study?.commit] });
      }
    } catch (error) {
      refused.push([title, error]);
    }
    const cost = costOf(receipt);
    if (cost !== undefined) addCost(collector.results.costs, title, cost);
  }

  try {
    if (replayed.length > 0) await replay.verify();
  } catch (error) {
    for (const { title } of replayed.splice(0)) refused.push([title, error]);
    memory.forgetAfter(Number(block.number) - 1);
    memory.startBlock(Number(block.number));
  }
  for (const commit of replayed.flatMap(({ commits }) => commits)) commit?.();
  for (const [title, error] of refused) collector.addNotChecked(title, reasonFor(error));
  if (refused.length > 0) explorer?.noteGap();
}
