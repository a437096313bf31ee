import { Circuit, type Values } from "../../circuit/circuit";
import { wrapText } from "../../circuit/wrapping";
import type { Recording } from "../../replay/recording/recording";
import { callSite } from "../../replay/site";
import { describeValue, type Rule, valueText } from "./rule";
import { keptWraps } from "./spoiling";
import { wrapAdvice } from "./wrap-advice";

export const wrappedValue: Rule = (recording) => {
  // Equal computations give one handle. The last is taken, as an earlier one may only have been a test of it.
  const makers = new Map(recording.operations.map((operation) => [operation.handle, operation]));
  const circuit = new Circuit([...makers.keys()], (handle) => {
    const { name = "earlier", operands = [] } = makers.get(handle) ?? {};
    return { name, handle, operands, value: recording.values.get(handle) ?? 0n };
  });
  let fates: Map<bigint, string> | undefined;
  const reached = keptWraps(circuit, circuit.values, ({ handle }) => (fates ??= keptValues(recording)).has(handle));

  return [...reached].map(([cause, kept]) => {
    const operation = makers.get(circuit.gates[cause].handle)!;
    const site = callSite(operation);
    const { explanation, fix } = wrapAdvice(operation, site, recording);
    const happened = describeKeptWrap(circuit, circuit.values, cause, kept, fates!.get(circuit.gates[kept].handle)!);
    return { rule: "wrapped-value", site, handle: operation.handle, message: `${happened} ${explanation}`, fix };
  });
};

export function describeKeptWrap(
  { gates }: Circuit,
  values: Values,
  cause: number,
  kept: number,
  fate: string,
): string {
  const isSame = values[kept] === values[cause];
  const subject = isSame ? "That" : `It spoils ${describeValue(gates[kept].handle, values[kept])}, which`;
  const result = valueText(gates[cause].handle, values[cause]);
  return `${wrapText(gates[cause], values)}, so the result is ${result}. ${subject} is ${fate}.`;
}

/**
 * The handles that outlive the transaction, with how. One that only the contract may use, and that it notes nowhere,
 * does not.
 */
export function keptValues({ stores, grants, isInEvent }: Recording): Map<bigint, string> {
  const fates = new Map(stores.map(({ handle }) => [handle, "stored"]));
  for (const { kind, handle, account, place } of grants) {
    if (kind === "transient" || fates.has(handle)) continue;
    if (account !== place.address) fates.set(handle, kind === "lasting" ? "granted to an account" : "made public");
    else if (isInEvent(handle)) fates.set(handle, "emitted");
  }
  return fates;
}
