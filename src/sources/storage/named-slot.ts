import { keccak256 } from "ethers";
import { CofheError } from "../../protocol/cofhe-error";
import { readUint256, toWord } from "../../protocol/handle";
import { readAddress } from "../../protocol/plaintext";
import { show } from "../../protocol/text";
import type { StorageLayout } from "./layout";
import { elementsPerSlot, type StorageType, type ValueType } from "./types";

/** Where a value is kept. */
export interface NamedSlot {
  slot: bigint;
  /** In bytes, within the slot. */
  offset: number;
  type: ValueType;
}

const LENGTH: ValueType = { kind: "value", form: "unsigned", bytes: 32, slots: 1n };

/** Follows a variable's name, and then keys, indexes and members' names. A list by itself is its length. */
export function namedSlot({ roots }: StorageLayout, [variable, ...path]: unknown[]): NamedSlot {
  const variables = roots.flatMap(({ slot, type }) =>
    type.members.map((each) => ({ ...each, slot: slot + each.slot })),
  );
  let place: { slot: bigint; offset: number; type: StorageType } = memberOf(variables, variable, "variable");
  for (const step of path) {
    const { slot, type } = place;
    if (type.kind === "struct") {
      const member = memberOf(type.members, step, "member");
      place = { ...member, slot: slot + member.slot };
    } else if (type.kind === "mapping") {
      place = { slot: hashOf(keyOf(type.key, step), slot), offset: 0, type: type.value };
    } else if (type.kind === "array") {
      const { element, length } = type;
      const index = readUint256(step);
      if (index === undefined || (length !== undefined && index >= length))
        throw invalid(`${show(step)} is no index of that list.`);
      const first = length === undefined ? hashOf("", slot) : slot;
      const perSlot = elementsPerSlot(element);
      const offset = Number(index % perSlot) * element.bytes;
      place = { slot: first + (index / perSlot) * element.slots, offset, type: element };
    } else throw invalid(`${show(step)} follows a single value, which has no keys or members.`);
  }
  const { type } = place;
  if (type.kind === "value") return { ...place, type };
  if (type.kind === "array" && type.length === undefined) return { ...place, type: LENGTH };
  const lacking = { struct: "Add a member's name", mapping: "Add a key", array: "Add an index" };
  throw invalid(
    type.kind === "bytes"
      ? `${show(variable)} leads to a string or bytes, which may take several slots.`
      : `${show(variable)} leads to more than one value. ${lacking[type.kind]}.`,
  );
}

/** A value's own bits. A negative number is in two's complement. */
export function bitsFor({ form, bytes }: ValueType, value: unknown): bigint {
  const bits = 8 * bytes;
  const isNumber = typeof value === "bigint" || Number.isSafeInteger(value);
  if (form === "signed" && isNumber && BigInt.asIntN(bits, BigInt(value as bigint)) === BigInt(value as bigint))
    return BigInt.asUintN(bits, BigInt(value as bigint));
  const given =
    form === "address" ? readAddress(value) : form === "bool" && typeof value === "boolean" ? Number(value) : value;
  const number = form === "signed" ? undefined : readUint256(given);
  if (number !== undefined && number >> BigInt(form === "bool" ? 1 : bits) === 0n) return number;
  const name = {
    address: "address",
    bool: "bool",
    signed: `int${bits}`,
    unsigned: `uint${bits}`,
    bytes: `bytes${bytes}`,
  };
  throw invalid(`${show(value)} is no ${name[form]}.`);
}

/** In hex, as it is hashed. */
function keyOf(type: StorageType, key: unknown): string {
  if (type.kind === "value") {
    const bits = bitsFor(type, key);
    const size = 8 * type.bytes;
    const word =
      type.form === "bytes" ? bits << BigInt(256 - size) : type.form === "signed" ? BigInt.asIntN(size, bits) : bits;
    return toWord(BigInt.asUintN(256, word)).slice(2);
  }
  const isString = type.kind === "bytes" && type.isString;
  if (typeof key !== "string" || !(isString || /^0x([\da-f]{2})*$/i.test(key)))
    throw invalid(`${show(key)} is no ${isString ? "string" : "bytes"}.`);
  return isString ? Buffer.from(key).toString("hex") : key.slice(2);
}

function hashOf(key: string, slot: bigint): bigint {
  return BigInt(keccak256(`0x${key}${toWord(slot).slice(2)}`));
}

function memberOf<Named extends { name: string }>(members: Named[], name: unknown, noun: string): Named {
  const found = members.find((member) => member.name === name);
  if (found !== undefined) return found;
  throw invalid(
    `there is no ${noun} ${show(name)} in storage. There are: ${members.map((each) => each.name).join(", ")}.`,
  );
}

function invalid(message: string): CofheError {
  return new CofheError("InvalidArguments", message);
}
