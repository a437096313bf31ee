import { madeFrom, placesIn } from "../../replay/recording/recording";
import { positionsOf } from "../../replay/site";
import type { Location } from "../../sources/source-file";
import type { Facts } from "../facts/facts";
import type { CallSummary, Grounds } from "../model/grounds";
import type { BaseRule, Violation } from "../model/rule";
import { isMock, mockAt } from "./mock-code";
import { entriesConfining, entriesSetOutright, isResultUnused, isStoreUnused, variableOf } from "./variables";

/**
 * What a transaction tells of how bad a violation in it is.
 * @param sent The transaction as it was sent, if `facts` are of that one with changes.
 */
export function groundsOf(rule: BaseRule, violation: Violation, facts: Facts, sent = facts): Grounds {
  const { handle } = violation;
  const { location } = violation.site!;
  const { recording } = facts;
  const { isHarmful, leaves } = rule.harm;
  return {
    isHarmful: typeof isHarmful === "boolean" ? isHarmful : isHarmful(handle, recording),
    call: sent.kind,
    mock: mockAround(location, facts),
    isUnused:
      leaves === "result"
        ? isResultUnused(handle, recording)
        : leaves === "store" && isStoreUnused(location.file, location.line, recording),
    confinedTo: leaves === "result" ? entriesConfining(handle, facts) : violation.confinedTo,
    causes: [...causesOf(rule, handle, facts), ...(violation.cause ? [violation.cause] : [])],
  };
}

export function summaryOf(facts: Facts): Omit<CallSummary, "reach"> {
  const inputs = facts.recording.operations.filter(({ name }) => name === "input");
  const hasInput = inputs.length > 0;
  const isMock = hasInput && inputs.every(({ place }) => mockAt(place) !== undefined);
  return { title: facts.title, hasInput, isMock, sets: hasInput ? entriesSetOutright(facts) : [] };
}

/** The mock that has the line, or through whose function alone the transaction came to it. */
function mockAround(location: Location, { recording }: Facts): string | undefined {
  const { file, line } = location;
  if (isMock(location)) return location.contract || file;
  const places = [...placesIn(recording), ...recording.handovers.map(({ place }) => place)];
  const mocks = places
    .filter((place) =>
      positionsOf(place).some(
        ({ source, start, end }) =>
          source.name === file && source.lineAt(start) <= line && line <= source.lineAt(end - 1),
      ),
    )
    .map(mockAt);
  return mocks.every(Boolean) ? mocks[0] : undefined;
}

/** One mistake shows at each line that writes the variable, and at each line that the unchecked input reaches. */
function causesOf({ id, harm }: BaseRule, handle: bigint, { recording, sites }: Facts): string[] {
  const { operations, stores } = recording;
  const variables = stores.flatMap((store) => (store.handle === handle && variableOf(store, recording)) || []);
  const inputs = harm.leaves === "store" ? [] : operations.filter(({ name }) => name === "input");
  const lines = inputs
    .filter((input) => madeFrom(input.handle, operations).has(handle))
    .flatMap((input) => sites.get(input) ?? [])
    .map(({ source, offset }) => `input ${source.name}@${offset}`);
  return [...new Set([...variables.map((variable) => `${id} ${variable}`), ...lines])];
}
