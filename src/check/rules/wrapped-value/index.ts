import { Circuit, type Values } from "../../../circuit/circuit";
import { keptWraps } from "../../../circuit/kept-wraps";
import { spoilsCondition } from "../../../circuit/kept-wraps-smt";
import { describeWrap, mayWrap, wraps, wrapText } from "../../../circuit/wrapping";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { madeFrom, type Operation, type Recording } from "../../../replay/recording/recording";
import { callSite } from "../../../replay/site";
import type { Risk, Rule } from "../../engines/calls/hook";
import { firstOperationsIn, largeStoresIn, selectArmsIn } from "../../engines/calls/search/coverage";
import type { Execution } from "../../engines/calls/world/execution";
import type { World } from "../../engines/calls/world/world";
import { computationsIn, type InputHistory } from "../../engines/inputs/history";
import type { HistoryCircuit, InputsHook, Meaning, PossibleViolation } from "../../engines/inputs/hook";
import type { Facts } from "../../facts/facts";
import { keptValues } from "../../facts/kept-values";
import { type Computation, realHandle, type ToldApart, toldApart } from "../../facts/twins";
import { type Assertion, NO_FINDING } from "../../model/assertion";
import type { Review, Violation } from "../../model/rule";
import { describeValue, valueText } from "../../model/words";
import { decidesAnAmount } from "../harm";
import { ignoredOutcome } from "../ignored-outcome";
import { unbackedCredit } from "../unbacked-credit";
import { wrapAdviser } from "./advice";

const inputs: InputsHook<bigint> = { claimsIn, meaningOf };

export const wrappedValue: Rule = {
  id: "wrapped-value",
  summary: "An operation lost bits or divided by zero, and its result reached a value that is kept.",
  consequence: "a wrong number is kept",
  harm: { isHarmful: decidesAnAmount, leaves: "result", takesLargeNumbers: true },
  // Value from nothing can make any sum wrap.
  symptomOf: [ignoredOutcome, unbackedCredit],
  transaction: {
    check: ({ recording }) => wrapsIn(recording, () => toldApart(recording, keptValues(recording))),
    checkStrictly: ({ recording }) => wrapsIn(recording, () => computationsIn(recording)),
  },
  inputs,
  calls: {
    featuresOf: (sent, world) => largeStoresIn(sent, world).map(({ variable }) => `large ${variable}`),
    risksOf,
    // A value that is meant to wrap still makes others wrap.
    spoilsIfIgnored: true,
  },
};

/** @param told Says which values count as kept. It is slow, and few transactions need it. */
function wrapsIn(recording: Recording, told: () => ToldApart): Violation[] {
  const hasWrapped = ({ name, handle, operands }: Operation): boolean =>
    describeWrap(
      name,
      operands.map((operand) => recording.values.get(operand) ?? 0n),
      typeOf(handle),
    ) !== undefined;
  if (!recording.operations.some(hasWrapped)) return [];

  const { computations, fates } = told();
  const makers = new Map(computations.map((computation) => [computation.handle, computation]));
  const circuit = new Circuit([...makers.keys()], (handle) => {
    const { name = "earlier", operands = [] } = makers.get(handle) ?? {};
    return { name, handle, operands, value: recording.values.get(realHandle(handle)) ?? 0n };
  });
  const adviceFor = wrapAdviser(recording);

  return [...keptWraps(circuit, circuit.values, ({ handle }) => fates.has(handle))].map(([cause, kept]) => {
    const { operation } = makers.get(circuit.gates[cause].handle)!;
    const site = callSite(operation);
    const { explanation, ...advice } = adviceFor(operation, site);
    const happened = describeKeptWrap(circuit, circuit.values, cause, kept, fates.get(circuit.gates[kept].handle)!);
    return {
      site,
      handle: operation.handle,
      message: `${happened} ${explanation}`,
      ...advice,
      assertions: [wrongValueAt(circuit, kept), NO_FINDING],
      review: reviewOf(operation, recording, (operand) => makers.get(operand)?.name === "random"),
    };
  });
}

/** Each operation that other inputs might make wrap. Its terms are its handle, as twins.ts tells equal ones apart. */
function claimsIn({ recording, sites }: Facts, history: InputHistory): Array<PossibleViolation<bigint>> {
  const adviceFor = wrapAdviser(recording);
  const computations = new Map(computationsIn(recording).computations.map((each) => [each.handle, each]));
  return [...computations.values()]
    .filter((computation) => mayBeMadeToWrap(computation, history))
    .map(({ handle, operation }) => {
      const site = sites.get(operation);
      const { explanation: message, ...advice } = adviceFor(operation, site);
      return {
        site,
        handle: operation.handle,
        message,
        ...advice,
        review: reviewOf(
          operation,
          recording,
          (operand) => history.has(operand) && history.linkOf(operand).name === "random",
        ),
        assertions: [NO_FINDING],
        handles: [handle],
        terms: handle,
      };
    });
}

/** A mask is meant to wrap, and so is a generator of numbers. A random bonus, or a sum that is cut to a range, may not be. */
function reviewOf(
  { name, handle, operands }: Operation,
  recording: Recording,
  isDraw: (operand: bigint) => boolean,
): Review | undefined {
  const { operations, handovers } = recording;
  const outcome = `FHE.${name} can wrap`;
  if (/^(add|sub)$/.test(name) && operands.some(isDraw))
    return { outcome, because: "with a random draw, which may be there to hide the value" };
  if (!operations.some((each) => each.name === "rem") || name === "div" || name === "rem") return undefined;
  const whole = madeFrom(
    handle,
    operations.filter((each) => each.name !== "rem" || madeFrom(handle, operations).has(each.operands[1])),
  );
  const isKept = [...keptValues(recording).keys(), ...handovers.flatMap(({ given }) => given)].some((each) =>
    whole.has(each),
  );
  return isKept ? undefined : { outcome, because: "and only a remainder of its result is kept" };
}

function mayBeMadeToWrap({ name, handle, operands }: Computation, history: InputHistory): boolean {
  if (!mayWrap(name) || history.linkOf(handle).age === 0) return false;
  const links = operands.map((operand) => history.linkOf(operand));
  if (name === "cast") return bitsOf(typeOf(handle)) < bitsOf(typeOf(operands[0]));
  return (name !== "div" && name !== "rem") || links[1].age > 0 || links[1].value === 0n;
}

function meaningOf(handle: bigint, history: HistoryCircuit): Meaning {
  const { circuit } = history;
  const index = circuit.indexOf(handle);
  const gate = circuit.gates[index];
  return {
    wrappingGate: index,
    isPossible: history.mayWrap(index),
    isShown: {
      holds: (values) => wraps(gate, values) && history.keptWrapsOn(values).has(index),
      smt: () => spoilsCondition(circuit, index),
    },
    assertionsOn: (values) => [wrongValueAt(circuit, history.keptWrapsOn(values).get(index)!)],
    describe(values) {
      const kept = history.keptWrapsOn(values).get(index)!;
      return describeKeptWrap(circuit, values, index, kept, history.fateOf(circuit.gates[kept].handle)!);
    },
  };
}

/** Whether a wrap is kept depends on the arms that the selects took. */
function risksOf(sent: Execution, world: World): Risk[] {
  const wrapped = firstOperationsIn(sent).flatMap((operation, index) => (world.state.wraps(operation) ? index : []));
  return wrapped.length === 0 ? [] : [{ key: [...wrapped, ...selectArmsIn(sent, world)].join() }];
}

function wrongValueAt({ gates }: Circuit, kept: number): Assertion {
  return { kind: "other-value", handle: realHandle(gates[kept].handle) };
}

function describeKeptWrap({ gates }: Circuit, values: Values, cause: number, kept: number, fate: string): string {
  const isSame = values[kept] === values[cause] && gates[kept].type === gates[cause].type;
  const subject = isSame ? "That" : `It spoils ${describeValue(gates[kept].handle, values[kept])}, which`;
  const result = valueText(gates[cause].handle, values[cause]);
  return `${wrapText(gates[cause], values)}, so the result is ${result}. ${subject} is ${fate}.`;
}
