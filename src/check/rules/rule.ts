import { typeOf } from "../../protocol/handle";
import { decodePlaintext } from "../../protocol/plaintext";
import type { FheCall } from "../../sources/outline";
import { type Recording, typeNameOf } from "../recording/recording";
import type { RuleName } from "../rule-names";
import type { Site } from "../site";

/** One transaction's breach of a rule. */
export interface Breach {
  rule: RuleName;
  /** Absent in a contract with no source. */
  site?: Site;
  handle: bigint;
  message: string;
  fix: string;
}

export type Rule = (recording: Recording, nameOf: (address: string) => string) => Breach[];

const LONGEST_OPERAND = 48;

export function valueText({ values }: Recording, handle: bigint): string {
  const value = values.get(handle);
  return value === undefined ? "?" : String(decodePlaintext(typeOf(handle), value));
}

/** `the euint32 8`. */
export function describeValue(recording: Recording, handle: bigint): string {
  return `the ${typeNameOf(handle)} ${valueText(recording, handle)}`;
}

/** An operand as the contract writes it, if it is written there and is short enough to repeat. */
export function operandText(site: (Site & { call?: FheCall }) | undefined, index: number): string | undefined {
  const span = site?.call?.operands[index];
  const text = span && site.source.excerpt(span);
  return text !== undefined && text.length <= LONGEST_OPERAND ? text : undefined;
}
