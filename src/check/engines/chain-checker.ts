import { createHash } from "node:crypto";
import { shortAddress } from "../../protocol/short-address";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../model/collector";
import type { Journal } from "../../replay/evm/journal";
import type { State } from "../../replay/evm/state";
import type { Transaction } from "../../mocks/blocks/mined";
import type { Recording } from "../../replay/recording/recording";
import { graphOf, withFindings } from "../facts/graph";
import { placed } from "../model/finding";
import type { Breach } from "../model/rule";
import type { Scene } from "../facts/facts";
import { grounded } from "../severity/grounds";
import { forgedResult } from "../rules/forged-result/index";
import { Holders } from "./trials/stored-handles";
import { StudiedHistory } from "./inputs/history";
import { KeyedReaders } from "../rules/lost-reader";
import { otherHandle } from "../rules/unchecked-handle/other-handle";
import { prepareQuestion } from "./inputs/asking";
import { replayedResult } from "../rules/replayed-result";
import { Trial } from "./trials/trial";
import { unsetFlag } from "../rules/unset-flag";
import { unusedComparison } from "../rules/unused-comparison";
import { unverifiedSignatures } from "../rules/forged-result/wrong-signature";

// How many calls that ran the very same instructions are tried otherwise. The rest are like them.
const HANDLE_TRIALS_ALIKE = 3;
/** Higher, as the state may decide what follows a wrong signature, on a path that no honest call takes. */
const RESULT_TRIALS_ALIKE = 25;

/** What an explorer shares with those of the process's other chains. */
export interface Shared {
  sources: ProjectSources;
  collector: Collector;
  /** Set for calls that no test made. */
  isMadeUp?: boolean;
  /** Whether `key` has been asked for no more than `limit` times, this one included. */
  admits(key: string, limit: number): boolean;
  /** Puts a trial off until the test's end, or until its block is about to be dropped. */
  postpone(title: string, run: (tests: string[]) => Promise<void>): void;
}

export interface Study {
  /** What the transaction shows as it is. */
  breaches: Breach[];
  /** To be called once its replay has been verified. */
  commit(): void;
}

/** Applies the rules of `--explore` to the transactions of one chain. */
export class Explorer {
  private readonly history: StudiedHistory;
  private readonly readers: KeyedReaders;
  private readonly holders: Holders;

  constructor(
    private readonly exploration: Shared,
    journal: Journal,
  ) {
    this.history = new StudiedHistory(journal);
    this.readers = new KeyedReaders(journal);
    this.holders = new Holders(journal);
  }

  /** @param before The state that the transaction started on. */
  async study(scene: Scene, before: State): Promise<Study> {
    const witness = `with the test's own values, in ${scene.title} from ${shortAddress(scene.transaction.from)}`;
    const breaches = [...unsetFlag(scene), ...unusedComparison(scene), ...(await this.readers.lostIn(scene))];
    const trial = this.prepareTrial(scene, before);
    this.history.study(scene);
    this.holders.note(scene.recording);
    const ask = prepareQuestion(scene, this.history, this.exploration);
    return { breaches: breaches.map((breach) => ({ ...breach, witness })), commit: () => (trial?.(), ask?.()) };
  }

  /** Whether a transaction is worth studying though it touched no encrypted value: it may have brought a decryption. */
  wants({ input }: Transaction, { calls }: Recording): boolean {
    return unverifiedSignatures(input, calls).length > 0;
  }

  noteGap(): void {
    this.history.noteGap();
  }

  private prepareTrial(scene: Scene, before: State): (() => void) | undefined {
    const { exploration, history, holders } = this;
    const { supplied, readings } = scene.recording;
    const hasResults = readings.length > 0 || this.wants(scene.transaction, scene.recording);
    if (supplied.size === 0 && !hasResults) return;
    const course = courseOf(scene);
    const rules = [
      ...(supplied.size > 0 && exploration.admits(`handles ${course}`, HANDLE_TRIALS_ALIKE) ? [otherHandle] : []),
      ...(hasResults && exploration.admits(`results ${course}`, RESULT_TRIALS_ALIKE)
        ? [forgedResult, replayedResult]
        : []),
    ];
    if (rules.length === 0) return;
    const trial = new Trial(scene, before, exploration.sources, history, holders, exploration.isMadeUp);
    return () => {
      for (const rule of rules) {
        exploration.postpone(scene.title, async (tests) => {
          for (const { breach, shownBy, was } of await rule(trial)) {
            const picture = graphOf(shownBy);
            for (const node of picture.nodes.filter(({ handle }) => handle === breach.handle))
              Object.assign(node, { was, isChanged: was !== undefined });
            for (const each of placed(breach))
              exploration.collector.addWitnessed(grounded(each, shownBy, scene), withFindings(picture, [each]), tests);
          }
          for (const reason of trial.open) exploration.collector.addNotExplored(scene.title, reason, tests);
          trial.open.clear();
        });
      }
    };
  }
}

/** Equal for transactions of one kind that took the same arms of every branch. */
function courseOf({ kind, recording }: Scene): string {
  const paths = new Set(recording.calls.map(({ trail }) => [...new Set(trail)].join()));
  return createHash("sha1")
    .update([kind, ...paths].join("\n"))
    .digest("hex");
}
