import { AbiCoder, computeAddress, SigningKey } from "ethers";
import { toWord } from "../../protocol/handle";
import type { Machine } from "../../replay/evm/machine";
import { selectorOf } from "../../replay/recording/task-manager";

// After a made-up call there is no trace to take a cheatcode's answer from. These are those that invariants use.

/** An assertion has failed. The message is about as forge has it. */
export class Refuted extends Error {}

type Answer = (args: never[], machine: Machine) => unknown;

const coder = AbiCoder.defaultAbiCoder();
const abs = (number: bigint): bigint => (number < 0n ? -number : number);
const textOf = (value: unknown): string => (Array.isArray(value) ? `[${value.join(", ")}]` : String(value));
const isSame = (a: unknown, b: unknown): boolean =>
  JSON.stringify([a].flat().map(String)) === JSON.stringify([b].flat().map(String));

const NUMBERS = ["uint256", "int256"];
const ANY = [...NUMBERS, "bool", "address", "bytes32", "string", "bytes"].flatMap((type) => [type, `${type}[]`]);

/** By name: the types that it compares, how it is shown when it fails, and when it holds. */
const COMPARISONS: Record<
  string,
  [types: string[], sign: string, holds: (a: bigint, b: bigint, most: bigint) => boolean]
> = {
  Eq: [ANY, "!=", isSame],
  NotEq: [ANY, "==", (a, b) => !isSame(a, b)],
  Gt: [NUMBERS, "<=", (a, b) => a > b],
  Ge: [NUMBERS, "<", (a, b) => a >= b],
  Lt: [NUMBERS, ">=", (a, b) => a < b],
  Le: [NUMBERS, ">", (a, b) => a <= b],
  ApproxEqAbs: [NUMBERS, "!~=", (a, b, most) => abs(a - b) <= most],
  ApproxEqRel: [NUMBERS, "!~=", (a, b, most) => (b === 0n ? a === 0n : (abs(a - b) * 10n ** 18n) / abs(b) <= most)],
};

const ANSWERS = new Map<string, { takes: string[]; gives: string[]; answer: Answer }>();

function define(name: string, takes: string[], gives: string[], answer: Answer): void {
  ANSWERS.set(selectorOf(`${name}(${takes})`), { takes, gives, answer });
}

/** @param faultIn Gives nothing if it holds. */
function defineAssertion(name: string, takes: string[], faultIn: (args: never[]) => string | undefined): void {
  for (const message of [[], ["string"]])
    define(name, [...takes, ...message], [], (args) => {
      const fault = faultIn(args);
      if (fault !== undefined)
        throw new Refuted([args[takes.length] ?? "assertion failed", fault].filter(Boolean).join(": "));
    });
}

defineAssertion("assertTrue", ["bool"], ([holds]) => (holds ? undefined : ""));
defineAssertion("assertFalse", ["bool"], ([holds]) => (holds ? "" : undefined));
for (const [name, [types, sign, holds]] of Object.entries(COMPARISONS)) {
  const faultIn = ([a, b, most]: never[]): string | undefined =>
    holds(a, b, most) ? undefined : `${textOf(a)} ${sign} ${textOf(b)}`;
  for (const type of types) {
    const takes = [type, type, ...(name.startsWith("Approx") ? ["uint256"] : [])];
    defineAssertion(`assert${name}`, takes, faultIn);
    if (NUMBERS.includes(type)) defineAssertion(`assert${name}Decimal`, [...takes, "uint256"], faultIn);
  }
}
for (const type of [...NUMBERS, "bool", "address", "bytes32", "bytes"])
  define("toString", [type], ["string"], ([value]) => String(value));
define("label", ["address", "string"], [], () => undefined);
define("addr", ["uint256"], ["address"], ([key]) => computeAddress(toWord(key)));
define("getBlockTimestamp", [], ["uint256"], (_, { surroundings }) => surroundings.block.timestamp);
define("getBlockNumber", [], ["uint256"], (_, { surroundings }) => surroundings.block.number);

define("sign", ["uint256", "bytes32"], ["uint8", "bytes32", "bytes32"], ([key, digest]) => {
  const { v, r, s } = new SigningKey(toWord(key)).sign(digest);
  return [v, r, s];
});

/** Nothing for a cheatcode that has no answer here. Throws `Refuted`. */
export function answerTo(data: string, machine: Machine): string | undefined {
  const known = ANSWERS.get(data.slice(0, 10));
  if (known === undefined) return undefined;
  const { takes, gives, answer } = known;
  const result = answer([...coder.decode(takes, `0x${data.slice(10)}`)] as never[], machine);
  return coder.encode(gives, gives.length === 0 ? [] : [result].flat());
}
