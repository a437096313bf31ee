import { shortAddress } from "../../protocol/short-address";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../run/collector";
import type { Journal } from "../../replay/evm/journal";
import type { State } from "../../replay/evm/state";
import { graphOf, withFindings } from "../graph";
import { placed } from "../finding";
import type { Breach } from "../rules/rule";
import type { Scene } from "../scene";
import { grounded } from "../severity/grounds";
import { forgedResult } from "./forged-result";
import { StudiedHistory } from "./studied-history";
import { KeyedReaders } from "./lost-reader";
import { otherHandle } from "./other-handle";
import { prepareQuestion } from "./questions";
import { replayedResult } from "./replayed-result";
import { Trial } from "./trial";
import { unsetFlag } from "./unset-flag";

/** How often one kind of transaction is tried otherwise. */
const TRIALS_OF_A_KIND = 3;

/** What an explorer shares with those of the process's other chains. */
export interface Shared {
  sources: ProjectSources;
  collector: Collector;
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

  constructor(
    private readonly exploration: Shared,
    journal: Journal,
  ) {
    this.history = new StudiedHistory(journal);
    this.readers = new KeyedReaders(journal);
  }

  /** @param before The state that the transaction started on. */
  async study(scene: Scene, before: State): Promise<Study> {
    const witness = `with the test's own values, in ${scene.title} from ${shortAddress(scene.transaction.from)}`;
    const breaches = [...unsetFlag(scene), ...(await this.readers.lostIn(scene))];
    const trial = this.prepareTrial(scene, before);
    this.history.study(scene);
    const ask = prepareQuestion(scene, this.history, this.exploration);
    return { breaches: breaches.map((breach) => ({ ...breach, witness })), commit: () => (trial?.(), ask?.()) };
  }

  noteGap(): void {
    this.history.noteGap();
  }

  private prepareTrial(scene: Scene, before: State): (() => void) | undefined {
    const { exploration, history } = this;
    const { supplied, readings } = scene.recording;
    if (supplied.size + readings.length === 0 || !exploration.admits(`trial ${scene.kind}`, TRIALS_OF_A_KIND)) return;
    const trial = new Trial(scene, before, exploration.sources, history);
    return () => {
      for (const rule of [otherHandle, forgedResult, replayedResult]) {
        exploration.postpone(scene.title, async (tests) => {
          for (const { breach, shownBy, was } of await rule(trial)) {
            const picture = graphOf(shownBy);
            for (const node of picture.nodes.filter(({ handle }) => handle === breach.handle))
              Object.assign(node, { was, isChanged: was !== undefined });
            for (const each of placed(breach))
              exploration.collector.addWitnessed(grounded(each, shownBy, scene), withFindings(picture, [each]), tests);
          }
        });
      }
    };
  }
}
