import { decodePlaintext } from "../../protocol/plaintext";
import { quote } from "../../protocol/text";
import { MAX_WORD } from "../../replay/evm/arithmetic";
import { digits } from "../../replay/evm/hashing";
import { toAddress } from "../../replay/evm/machine";
import { typeNameOf } from "../../replay/recording/recording";
import { isEarlyClock, looksLikeTime } from "../facts/abi/calls";
import { accountText } from "../facts/actors";
import type { Change, Funds, Start, Step, StepArgument, Witness } from "../model/witness";
import { describeValue, etherText, listed, plural, valueText } from "../model/words";

const UNITS = [
  [86_400, "day"],
  [3600, "hour"],
  [60, "minute"],
  [1, "second"],
] as const;

/** A witness in words. */
export interface WitnessText {
  /** Follows "When:". */
  when: string;
  /** The calls that no test made, if it has any. */
  steps?: string[];
}

export function witnessText(witness: Witness): WitnessText {
  const { start, steps, changes } = witness;
  if (start.kind === "transaction") return { when: `with ${changesText(witness, "in the test")}` };

  const after = startText(start);
  const texts = stepTexts(witness, start.time);
  if (changes[0]?.kind === "repeat")
    return { when: after, steps: [...texts, `${accountText(steps.at(-1)!.sender)} makes the same call again`] };
  return {
    when: changes.length === 0 ? after : `${after}, and with ${changesText(witness, "at first")}`,
    steps: texts,
  };
}

/** @param start The time of the last block before them. */
export function stepTexts(witness: Witness, start: number): string[] {
  const { steps } = witness;
  return steps.map((step, index) => stepText(step, steps[index - 1]?.time ?? start, witness));
}

function startText(start: Exclude<Start, { kind: "transaction" }>): string {
  if (start.kind === "present" && start.test !== undefined) return `after ${testText(start.test)}`;
  if (start.kind !== "test") return start.kind === "present" ? "on the chain as it is" : "on a fresh chain";
  const test = start.test === undefined ? "the tests" : testText(start.test);
  if (start.before === undefined) return `after ${test}`;
  const { function: called, count, block } = start.before;
  const next = called ? `its ${count === 1 ? "first" : ordinal(count)} call of ${called}` : `block ${block}`;
  return `in ${test}, just before ${next}`;
}

/** A test contract's `setUp` is no test. */
function testText(title: string): string {
  return /^\w+\.setUp$/.test(title) ? title : `the test ${quote(title)}`;
}

function ordinal(count: number): string {
  const suffixes: Record<string, string> = { one: "st", two: "nd", few: "rd", other: "th" };
  return count + suffixes[new Intl.PluralRules("en", { type: "ordinal" }).select(count)];
}

/** @param before Says when the values were as they were sent. */
function changesText({ steps, changes }: Witness, before: string): string {
  const last = callText(steps.at(-1)!);
  if (changes.length === 0) return `the test's own values, ${last}`;
  const runs: Array<{ text: string; count: number }> = [];
  for (const text of changes.map((change) => changeText(change, steps.at(-1)!, before))) {
    if (runs.at(-1)?.text === text) runs.at(-1)!.count++;
    else runs.push({ text, count: 1 });
  }
  return runs.map(({ text, count }) => (count === 1 ? text : `${text}, ${count} times`)).join(", and ");
}

function changeText(change: Change, last: Step, before: string): string {
  if (change.kind === "repeat") return `the same call a second time, ${callText(last)}`;
  const handle = BigInt(change.handle);
  const [value, was] = [change.value, change.was].map((each) =>
    valueText(handle, each === undefined ? each : BigInt(each)),
  );
  const described = `the ${typeNameOf(handle)} ${value}`;
  switch (change.kind) {
    case "input":
    case "draw": {
      const what = `${change.kind === "input" ? "input" : "random draw"}${change.line ? ` at ${change.line}` : ""}`;
      return `${value} for the ${what}, ${callText(change)} (${was} ${before})`;
    }
    case "other-handle":
      return `the handle of ${described}, which the contract holds, in place of the sender's own (${was} ${before}), ${callText(last)}`;
    case "other-sender":
      return `the same handle, of ${described}, in ${last.function} from an account that has no access to it`;
    case "wrong-signature":
      return `${value === was ? "a wrong signature" : `${value} in place of ${was}, and the same signature`}, ${callText(last)}`;
    case "unproven-value":
      return `${value} in place of ${was}, ${callText(last)}`;
    case "unready-result":
      return `the result ${was} not yet published, ${callText(last)}`;
    case "public-handle":
      return `a public handle that anyone can make, its value ${value} and its true signature, ${callText(last)}`;
  }
}

function callText(step: Pick<Step, "sender" | "function">): string {
  return `in ${step.function} from ${accountText(step.sender)}`;
}

/** @param earlier The time of the step before. */
function stepText(step: Step, earlier: number, witness: Witness): string {
  const { sender, target, time, value, emptyBlocks = 0, funds } = step;
  // Each block takes a second.
  const waits = [
    ...(time - earlier > 1 + emptyBlocks ? [duration(time - earlier)] : []),
    ...(emptyBlocks > 0 ? [plural(emptyBlocks, "empty block")] : []),
  ];
  const wait = waits.length > 0 ? `${waits.join(" and ")} later, ` : "";
  const given = funds ? `, given ${listed(funds.map((each) => fundsText(each, witness)))},` : "";
  const deed = target === undefined ? `deploys ${step.function.replace(/^new /, "")}` : `calls ${step.function}`;
  const list = step.arguments && `(${step.arguments.map((arg) => argumentText(arg, time, witness)).join(", ")})`;
  return `${wait}${addressText(BigInt(sender), witness)}${given} ${deed}${list ?? ""}${value === "0" ? "" : ` with ${etherText(BigInt(value))}`}${step.reverts ? ", which reverts" : ""}`;
}

function fundsText({ token, amount, spender }: Funds, witness: Witness): string {
  const approval = spender ? ` with an allowance for ${addressText(BigInt(spender), witness)}` : "";
  return `a balance of ${amount} in ${addressText(BigInt(token), witness)}${approval}`;
}

function argumentText(arg: StepArgument, now: number, witness: Witness): string {
  switch (arg.kind) {
    case "list":
    case "struct": {
      const parts = arg.parts.map((part) => argumentText(part, now, witness)).join(", ");
      return arg.kind === "list" ? `[${parts}]` : `(${parts})`;
    }
    case "input": {
      const value = decodePlaintext(arg.type, BigInt(arg.word));
      return `encrypted ${typeof value === "string" ? addressText(BigInt(arg.word), witness) : value}`;
    }
    case "proof":
      return "the proof";
    case "signature":
      return "its true signature";
    case "bytes":
      if (arg.type === "string") return quote(Buffer.from(arg.hex, "hex").toString());
      return arg.hex.length > 64 ? `${arg.hex.length / 2} bytes` : `0x${arg.hex}`;
    case "word":
      return arg.type === "address" ? addressText(BigInt(arg.word), witness) : wordText(arg, now);
  }
}

function wordText({ type, plaintext, ...arg }: StepArgument & { kind: "word" }, now: number): string {
  const word = BigInt(arg.word);
  if (type === "bool") return String(word !== 0n);
  if (plaintext !== undefined) return `the handle of ${describeValue(word, BigInt(plaintext))}`;
  if (!type.includes("int")) {
    const isHash = type === "bytes32" && word >> 128n !== 0n && BigInt.asUintN(32, word) > 0xffffn;
    const hex = digits(word);
    return isHash ? `0x${hex.slice(0, 4)}…${hex.slice(-4)}` : `0x${hex.slice(0, 2 * Number(type.slice(5)))}`;
  }
  if (!isEarlyClock(now) && looksLikeTime(word, now) && word % 100_000n !== 0n)
    return word < now ? `now - ${BigInt(now) - word}` : word > now ? `now + ${word - BigInt(now)}` : "now";
  if (word === MAX_WORD && type === "uint256") return "type(uint256).max";
  return String(type.startsWith("int") ? BigInt.asIntN(256, word) : word);
}

function addressText(word: bigint, { names }: Witness): string {
  return word === 0n ? "address(0)" : (names[toAddress(word)] ?? accountText(toAddress(word)));
}

/** `1 hour and 2 seconds` */
function duration(seconds: number): string {
  const parts = UNITS.flatMap(([size, unit], index) => {
    const count = Math.floor((seconds % (UNITS[index - 1]?.[0] ?? Infinity)) / size);
    return count > 0 ? `${count} ${unit}${count === 1 ? "" : "s"}` : [];
  });
  return listed(parts);
}
