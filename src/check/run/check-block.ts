import { addCost, costOf } from "../../mocks/events/costs";
import type { BlockReplay } from "../../replay/evm/block-replay";
import { reasonFor } from "../../replay/evm/not-replayed";
import { ChainMemory } from "../../replay/recording/chain-memory";
import { Recorder } from "../../replay/recording/recorder";
import type { ProjectSources } from "../../sources/project-sources";
import type { Explorer } from "../engines/explorer";
import { functionsAt, inspect, type Inspection } from "../engines/transactions/inspect";
import { anyFactsOf, factsOf, titleOf } from "../facts/facts";
import { Privileges } from "../facts/privileges";
import { RecentGrantees } from "../facts/recent-grantees";
import type { Collector } from "../model/collector";

/** What checking the blocks of one chain takes. */
export interface ChainCheck extends Inspection {
  sources: ProjectSources;
  memory: ChainMemory;
  explorer?: Explorer;
}

/** For a chain of which nothing is known yet. */
export function chainCheckOf(rules: ChainCheck["rules"], sources: ProjectSources, collector: Collector): ChainCheck {
  const memory = new ChainMemory();
  const { journal } = memory;
  const privileges = new Privileges(journal, sources);
  return { rules, sources, collector, memory, journal, grantees: new RecentGrantees(), privileges };
}

/**
 * Replays a block and applies the rules. Nothing counts until the replay has been held to the chain.
 * @param isLastTry Unset if a replay that goes differently will be followed by another.
 */
export async function checkBlock(replay: BlockReplay, check: ChainCheck, isLastTry = true): Promise<void> {
  const { sources, collector, memory, grantees, explorer } = check;
  const { state, block, height } = replay;
  const replayed: Array<{ title: string; commits: Array<(() => void) | undefined> }> = [];
  const refused: Array<[title: string, error: unknown]> = [];
  memory.startBlock(height);

  for (const transaction of block.transactions) {
    const before = state.fork();
    const receipt = await replay.receiptOf(transaction);
    let title = await titleOf(transaction, state, sources);
    try {
      const recorder = await replay.run(transaction, receipt, (machine) => new Recorder(machine, sources, memory));
      if (recorder !== undefined) {
        Object.assign(collector.results.stubbed, functionsAt(recorder.stubbed));
        const recording = await recorder.finish();
        const facts = await (explorer?.wants(transaction, recording) ? anyFactsOf : factsOf)(
          recorder,
          recording,
          sources,
          grantees,
        );
        title = facts?.title ?? title;
        const explore = facts && explorer?.study(facts, before);
        const commit = facts && (await inspect(facts, check, before));
        check.privileges.note(recorder, replay.isOnChain ? undefined : before);
        replayed.push({ title, commits: [commit, explore] });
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
    memory.forgetAfter(height - 1);
    memory.startBlock(height);
  }
  if (!replay.isFaithful && !isLastTry) return;
  for (const commit of replayed.flatMap(({ commits }) => commits)) commit?.();
  for (const [title, error] of refused) collector.addNotChecked(title, reasonFor(error));
  if (refused.length > 0) explorer?.noteGap();
}
