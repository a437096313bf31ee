import { shortAddress } from "../../protocol/short-address";
import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../run/collector";
import type { Journal } from "../../replay/evm/journal";
import type { State } from "../../replay/evm/state";
import { graphOf, withFindings } from "../graph";
import { placed } from "../finding";
import type { Breach } from "../rules/rule";
import type { Scene } from "../scene";
import { forgedResult } from "./forged-result";
import { StudiedHistory } from "./studied-history";
import { KeyedReaders } from "./lost-reader";
import { otherHandle } from "./other-handle";
import { questionOf, suspectsIn } from "./questions";
import { replayedResult } from "./replayed-result";
import { Trial } from "./trial";
import { unsetFlag } from "./unset-flag";

// How often one kind of transaction is explored.
const TRIALS_OF_A_KIND = 3;
const QUESTIONS_OF_A_KIND = 12;
const QUESTIONS_ALIKE = 2;

const MOST_STEPS = 100_000;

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
    const ask = this.prepareQuestion(scene);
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
              exploration.collector.addWitnessed(each, withFindings(picture, [each]), tests);
          }
        });
      }
    };
  }

  /**
   * What other inputs can do depends on the history: a first deposit cannot overflow, and a second can. So a kind is
   * asked about again when other lines made its operands, and each time that its history has doubled.
   */
  private prepareQuestion(scene: Scene): (() => void) | undefined {
    const { exploration, history } = this;
    const { kind, title, recording } = scene;
    const operands = new Set(recording.operations.flatMap((operation) => operation.operands));
    const varying = [...operands].map((handle) => history.linkOf(handle)).filter(({ age }) => age > 0);
    if (varying.length === 0) return undefined;
    const length = Math.floor(Math.log2(varying.reduce((oldest, { age }) => Math.max(oldest, age), 0)));
    const makers = new Set(varying.map(({ line, handle }) => `${line} ${history.wasRead(handle)}`));
    if (!exploration.admits(`${kind} ${length} ${[...makers].sort()}`, QUESTIONS_ALIKE)) return undefined;
    const isLonger = exploration.admits(`${kind} ${length}`, 1);
    if (!isLonger && !exploration.admits(`question ${kind}`, QUESTIONS_OF_A_KIND)) return undefined;

    const suspects = suspectsIn(scene, history);
    if (suspects.length === 0) return undefined;
    const steps = history.around(
      suspects.flatMap(({ handle, asked }) => [handle, asked ?? handle]),
      MOST_STEPS,
    );
    const { collector } = exploration;
    if (steps === undefined)
      return () =>
        collector.addNotExplored(title, `its history has over ${MOST_STEPS.toLocaleString("en")} operations`);
    const question = questionOf(scene, suspects, steps, history);
    return () => void collector.results.questions.push(collector.credit(question));
  }
}
