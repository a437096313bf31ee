import { decodePlaintext } from "../../protocol/plaintext";
import { shortAddress } from "../../protocol/short-address";
import { quote } from "../../protocol/text";
import { toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { describeValue, etherText, listed } from "../model/rule";
import type { Showing } from "../model/results";
import { type Given, leavesOf, type MadeCall, mapLeaves, type WordLeaf } from "../facts/abi/calls";
import { decodeArguments } from "../facts/abi/decoding";
import { PROXY } from "../facts/abi/functions";
import { digits } from "../engines/calls/world/signatures";
import type { CallWitness } from "../model/witness";
import { ACCOMPLICE, STRANGER } from "../engines/calls/world/contracts";
import { isTimeLike } from "../engines/calls/world/dictionary";
import type { World } from "../engines/calls/world/world";

const UNITS = [
  [86_400, "day"],
  [3600, "hour"],
  [60, "minute"],
  [1, "second"],
] as const;

/** The finding, with its witness as the test to write. The world has just made its calls. */
export function describeWitness(
  { end, calls, showing: { finding }, isDirect }: CallWitness,
  world: World,
): Showing["finding"] {
  // The rules take every call for a test's.
  const named = (text: string): string =>
    text
      .replaceAll(shortAddress(STRANGER), "a stranger")
      .replaceAll(" in the test)", " at first)")
      .replace("In the test, ", "At first, ");
  let time = Number(end.blocks.at(-1)!.header.timestamp);
  const steps = world.madeUp.map(({ call, transaction }) => {
    const { from, to, entrance, value, time: now } = call!;
    const last = time;
    time = now;
    const list = withSentHandles(call!, transaction.input)
      .map((arg) => argumentText(arg, now, world))
      .join(", ");
    const deed = `${to === undefined ? "deploys" : "calls"} ${entrance.title}${entrance === PROXY ? "" : `(${list})`}`;
    return `${now - last > 1 ? `${duration(now - last)} later, ` : ""}${accountText(from, world)} ${deed}${value > 0n ? ` with ${etherText(value)}` : ""}`;
  });

  const isRepeated = finding.rule === "replayed-result";
  const isAsItIs = isDirect || isRepeated || finding.changes?.size === 0;
  const after = end.tests.length > 0 ? `after the test ${quote(end.tests[0])}` : "after the tests";
  return {
    ...finding,
    message: named(finding.message),
    witness: isAsItIs ? after : `${after}, and ${named(finding.witness!)}`,
    steps: isRepeated ? [...steps, `${accountText(calls.at(-1)!.from, world)} makes the same call again`] : steps,
  };
}

/** A handle that is taken from a slot may be another than when the call was first made. */
function withSentHandles(call: MadeCall, input: string): Given[] {
  const data = MarkedBytes.fromHex(`0x${input.slice(2 + (call.code ?? call.entrance.selector).length)}`);
  const sent = leavesOf(decodeArguments(call.entrance.shapes, data, () => 0n));
  return mapLeaves(call, (leaf, at) => (leaf.kind === "word" ? sent[at] : leaf)).args;
}

function argumentText(arg: Given, now: number, world: World): string {
  const { shape } = arg;
  switch (arg.kind) {
    case "parts": {
      const parts = arg.parts.map((part) => argumentText(part, now, world)).join(", ");
      return shape.kind === "list" ? `[${parts}]` : `(${parts})`;
    }
    case "input": {
      const value = decodePlaintext(shape.encrypted!, arg.word);
      return `encrypted ${typeof value === "string" ? accountText(toAddress(arg.word), world) : value}`;
    }
    case "proof":
      return "the proof";
    case "signature":
      return "its true signature";
    case "bytes":
      return shape.type === "string"
        ? quote(Buffer.from(arg.hex, "hex").toString())
        : arg.hex.length > 64
          ? `${arg.hex.length / 2} bytes`
          : `0x${arg.hex}`;
    case "word":
      return wordText(arg, now, world);
  }
}

function wordText({ shape: { type, mask }, word }: WordLeaf, now: number, world: World): string {
  if (type === "address") return accountText(toAddress(word), world);
  if (type === "bool") return String(word !== 0n);
  if (world.ledger.isHandle(word)) return `the handle of ${describeValue(word, world.state.plaintextOf(word))}`;
  if (!type.includes("int"))
    return mask & 1n && word >> 128n !== 0n && BigInt.asUintN(32, word) > 0xffffn
      ? `0x${digits(word).slice(0, 4)}…${digits(word).slice(-4)}`
      : `0x${digits(word).slice(0, 2 * Number(type.slice(5)))}`;
  if (isTimeLike(word, now) && word % 100_000n !== 0n)
    return word < now ? `now - ${BigInt(now) - word}` : word > now ? `now + ${word - BigInt(now)}` : "now";
  return String(type.startsWith("int") ? BigInt.asIntN(256, word) : word);
}

function accountText(address: string, { cast }: World): string {
  if (address === STRANGER) return "a stranger";
  if (address === ACCOMPLICE) return "another address of the stranger's";
  const contract = cast.contractAt(address);
  if (contract === undefined) return BigInt(address) === 0n ? "address(0)" : shortAddress(address);
  return cast.instancesOf(contract).length > 1 ? `${contract.name} ${shortAddress(address)}` : contract.name;
}

/** `1 hour and 2 seconds` */
function duration(seconds: number): string {
  const parts = UNITS.flatMap(([size, unit], index) => {
    const count = Math.floor((seconds % (UNITS[index - 1]?.[0] ?? Infinity)) / size);
    return count > 0 ? `${count} ${unit}${count === 1 ? "" : "s"}` : [];
  });
  return listed(parts);
}
