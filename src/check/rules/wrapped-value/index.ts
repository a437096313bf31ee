import { Circuit, type Values } from "../../../circuit/circuit";
import { describeWrap, wrapText } from "../../../circuit/wrapping";
import { typeOf } from "../../../protocol/handle";
import type { Operation } from "../../../replay/recording/recording";
import { callSite } from "../../../replay/site";
import { keptValues } from "../../facts/kept-values";
import { describeValue, type Rule, valueText } from "../../model/rule";
import { keptWraps } from "../../../circuit/kept-wraps";
import { realHandle, toldApart } from "../../facts/twins";
import { wrapAdviser } from "./advice";

export const wrappedValue: Rule = (recording) => {
  const hasWrapped = ({ name, handle, operands }: Operation): boolean =>
    describeWrap(
      name,
      operands.map((operand) => recording.values.get(operand) ?? 0n),
      typeOf(handle),
    ) !== undefined;
  if (!recording.operations.some(hasWrapped)) return [];

  const { computations, fates } = toldApart(recording, keptValues(recording));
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
    return { rule: "wrapped-value", site, handle: operation.handle, message: `${happened} ${explanation}`, ...advice };
  });
};

export function describeKeptWrap(
  { gates }: Circuit,
  values: Values,
  cause: number,
  kept: number,
  fate: string,
): string {
  const isSame = values[kept] === values[cause] && gates[kept].type === gates[cause].type;
  const subject = isSame ? "That" : `It spoils ${describeValue(gates[kept].handle, values[kept])}, which`;
  const result = valueText(gates[cause].handle, values[cause]);
  return `${wrapText(gates[cause], values)}, so the result is ${result}. ${subject} is ${fate}.`;
}
