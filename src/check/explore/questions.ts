import { placed } from "../finding";
import { graphOf, type Picture } from "../graph";
import { mayWrap } from "../../circuit/wrapping";
import { wrapAdvice } from "../rules/wrap-advice";
import type { Collector } from "../run/collector";
import type { Scene } from "../scene";
import { grounded } from "../severity/grounds";
import { type StudiedStep, fatesIn, type StudiedHistory } from "./studied-history";
import { droppedAnswers } from "./ignored-outcome";
import type { Suspect } from "./suspect";

/** What to try on other inputs for one transaction. It is plain data, and is answered when the tests have ended. */
export interface Question {
  suspects: Suspect[];
  steps: StudiedStep[];
  pins: bigint[];
  /** The handles that this transaction kept, with how. */
  fates: Map<bigint, string>;
  picture: Picture;
  tests: string[];
}

/** Of a loop, the last rounds are tried, which have the most behind them. */
const MOST_AT_A_LINE = 32;
// How often one kind of transaction is asked about.
const QUESTIONS_OF_A_KIND = 12;
const QUESTIONS_ALIKE = 2;

const MOST_STEPS = 100_000;

interface Asker {
  collector: Collector;
  admits(key: string, limit: number): boolean;
}

/**
 * What other inputs can do depends on the history: a first deposit cannot overflow, and a second can. So a kind is
 * asked about again when other lines made its operands, and each time that its history has doubled.
 */
export function prepareQuestion(scene: Scene, history: StudiedHistory, exploration: Asker): (() => void) | undefined {
  const { kind, title, recording } = scene;
  const operands = new Set(recording.operations.flatMap((operation) => operation.operands));
  const varying = [...operands].map((handle) => history.linkOf(handle)).filter(({ age }) => age > 0);
  if (varying.length === 0) return undefined;
  const length = Math.floor(Math.log2(varying.reduce((oldest, { age }) => Math.max(oldest, age), 0)));
  const makers = new Set(varying.map(({ line, handle }) => `${line} ${history.wasRead(handle)}`));
  if (!exploration.admits(`${kind} ${length} ${[...makers].sort()}`, QUESTIONS_ALIKE)) return undefined;
  const isLonger = exploration.admits(`${kind} ${length}`, 1);
  if (!isLonger && !exploration.admits(`question ${kind}`, QUESTIONS_OF_A_KIND)) return undefined;

  const suspects = suspectsIn(scene, history).map((suspect) => grounded(suspect, scene));
  if (suspects.length === 0) return undefined;
  const steps = history.around(
    suspects.flatMap(({ handle, asked }) => [handle, asked ?? handle]),
    MOST_STEPS,
  );
  const { collector } = exploration;
  if (steps === undefined)
    return () => collector.addNotExplored(title, `its history has over ${MOST_STEPS.toLocaleString("en")} operations`);
  const question = questionOf(scene, suspects, steps, history);
  return () => void collector.results.questions.push(collector.credit(question));
}

/** To be asked when the transaction has been added to the history. */
function suspectsIn(scene: Scene, history: StudiedHistory): Suspect[] {
  const { recording, sites } = scene;
  const lastMakers = new Map(recording.operations.map((operation) => [operation.handle, operation]));
  const wraps = [...lastMakers.values()].flatMap((operation) => {
    const [{ name, handle, operands }, site] = [operation, sites.get(operation)];
    if (!mayWrap(name) || history.linkOf(handle).age === 0) return [];
    // Adding a random draw hides a value, and is meant to wrap.
    if (/^(add|sub)$/.test(name) && operands.some((operand) => history.linkOf(operand).name === "random")) return [];
    const { explanation: message, fix } = wrapAdvice(operation, site, recording);
    return placed({ rule: "wrapped-value", site, handle, message, fix });
  });
  const counts = new Map<string, number>();
  return [...wraps, ...droppedAnswers(scene)]
    .reverse()
    .filter(({ key }) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key)! <= MOST_AT_A_LINE)
    .reverse();
}

function questionOf(scene: Scene, suspects: Suspect[], steps: StudiedStep[], history: StudiedHistory): Question {
  const pins = steps.filter(({ handle, age }) => age > 0 && history.wasRead(handle)).map(({ handle }) => handle);
  return { suspects, steps, pins, fates: fatesIn(scene.recording), picture: graphOf(scene), tests: [] };
}
