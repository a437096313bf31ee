import { placed } from "../finding";
import { graphOf, type Picture } from "../graph";
import { mayWrap } from "../../circuit/wrapping";
import { wrapAdvice } from "../rules/wrap-advice";
import type { Scene } from "../scene";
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

/** To be asked when the transaction has been added to the history. */
export function suspectsIn(scene: Scene, history: StudiedHistory): Suspect[] {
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

export function questionOf(scene: Scene, suspects: Suspect[], steps: StudiedStep[], history: StudiedHistory): Question {
  const pins = steps.filter(({ handle, age }) => age > 0 && history.wasRead(handle)).map(({ handle }) => handle);
  return { suspects, steps, pins, fates: fatesIn(scene.recording), picture: graphOf(scene), tests: [] };
}
