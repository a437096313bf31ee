import { typeOf } from "./handle";
import { typeName } from "./fhe-types";

// prettier-ignore
const NAMES_BY_ID = [
  "", "input", "cast", "", "select", "", "", "sub", "add", "xor", "and", "or", "not", "div", "rem", "mul", "shl", "shr",
  "gte", "lte", "lt", "gt", "min", "max", "eq", "ne", "trivialEncrypt", "random", "rol", "ror", "square",
];

const OPERAND_COUNTS: Record<string, number> = { trivialEncrypt: 0, random: 0, cast: 1, not: 1, square: 1, select: 3 };

export function operationName(functionId: number): string {
  return NAMES_BY_ID[functionId];
}

/** How many of the three inputs in a `TaskCreated` event are handles. */
export function operandCount(name: string): number {
  return OPERAND_COUNTS[name] ?? 2;
}

/** An operation as a contract writes it: `FHE.add`, `FHE.asEuint32`. */
export function solidityName(name: string, result: bigint): string {
  const type = `E${typeName(typeOf(result)).slice(1)}`;
  if (name === "trivialEncrypt" || name === "cast" || name === "input") return `FHE.as${type}`;
  return name === "random" ? `FHE.random${type}` : `FHE.${name}`;
}
