import { madeFrom, placesIn } from "../../replay/recording/recording";
import { positionsOf } from "../../replay/site";
import type { Placed } from "../model/finding";
import type { Scene } from "../facts/facts";
import { HARMS } from "../rules/harm";
import { isMock, mockAt } from "./mock-code";
import type { CallFacts, Grounds } from "./severity";
import { entriesConfining, entriesSetOutright, isResultUnused, isStoreUnused, variableOf } from "./variables";

/**
 * Adds what a transaction tells of how bad a breach in it is.
 * @param sent The test's own transaction, if `scene` is that one with changes.
 */
export function grounded<Each extends Placed>(breach: Each, scene: Scene, sent = scene): Each {
  const { handle, finding } = breach;
  const { recording } = scene;
  const { isHarmful, leaves } = HARMS[finding.rule];
  const grounds: Grounds = {
    isHarmful: typeof isHarmful === "boolean" ? isHarmful : isHarmful(handle, recording),
    call: sent.kind,
    mock: mockAround(breach, scene),
    isUnused:
      leaves === "result"
        ? isResultUnused(handle, recording)
        : leaves === "store" && isStoreUnused(finding.file, finding.line, recording),
    confinedTo: leaves === "result" ? entriesConfining(handle, scene) : undefined,
    causes: causesOf(breach, scene),
  };
  return { ...breach, grounds };
}

/** For a breach whose witness is calls that the checker made up and sent as a stranger. */
export function groundsOfRule({ finding }: Placed): Grounds {
  const mock = isMock(finding) ? finding.contract || finding.file : undefined;
  return { isHarmful: HARMS[finding.rule].isHarmful === true, mock, causes: [] };
}

export function factsOf(scene: Scene): Omit<CallFacts, "reach"> {
  const inputs = scene.recording.operations.filter(({ name }) => name === "input");
  const hasInput = inputs.length > 0;
  const isMock = hasInput && inputs.every(({ place }) => mockAt(place) !== undefined);
  return { title: scene.title, hasInput, isMock, sets: hasInput ? entriesSetOutright(scene) : [] };
}

/** The mock that has the line, or through whose function alone the transaction came to it. */
function mockAround(breach: Placed, { recording }: Scene): string | undefined {
  const { file, line } = breach.finding;
  const places = [...placesIn(recording), ...recording.handovers.map(({ place }) => place)];
  const mocks = places
    .filter((place) =>
      positionsOf(place).some(
        ({ source, start, end }) =>
          source.name === file && source.lineAt(start) <= line && line <= source.lineAt(end - 1),
      ),
    )
    .map(mockAt);
  return groundsOfRule(breach).mock ?? (mocks.every(Boolean) ? mocks[0] : undefined);
}

/** One mistake shows at each line that writes the variable, and at each line that the unchecked input reaches. */
function causesOf({ handle, finding: { rule } }: Placed, { recording, sites }: Scene): string[] {
  const { operations, stores } = recording;
  const variables = stores.flatMap((store) => (store.handle === handle && variableOf(store, recording)) || []);
  const inputs = HARMS[rule].leaves === "store" ? [] : operations.filter(({ name }) => name === "input");
  const entrances = inputs
    .filter((input) => madeFrom(input.handle, operations).has(handle))
    .flatMap((input) => sites.get(input) ?? [])
    .map(({ source, offset }) => `input ${source.name}@${offset}`);
  return [...new Set([...variables.map((variable) => `${rule} ${variable}`), ...entrances])];
}
