import { CofheError } from "./cofhe-error";
import { type FheTypes, isFheType, typeName } from "./fhe-types";
import { isObject } from "./records";
import { show } from "./text";

type HandleValue = bigint | string | { ctHash: bigint | string };

/** A handle as a bigint, a hex or decimal string, an object with a `ctHash`, or a promise of one. */
export type HandleLike = HandleValue | PromiseLike<HandleValue>;

/** Reads a whole number from 0 to 2²⁵⁶ − 1 out of a bigint, a safe number, or a hex or decimal string. */
export function readUint256(value: unknown): bigint | undefined {
  const readable =
    typeof value === "bigint" ||
    Number.isSafeInteger(value) ||
    (typeof value === "string" && /^(0x[0-9a-f]{1,64}|[0-9]{1,78})$/i.test(value.trim()));
  if (!readable) return undefined;
  const number = BigInt(value as bigint | number | string);
  return number >= 0n && number < 1n << 256n ? number : undefined;
}

export function toWord(value: bigint): `0x${string}` {
  return `0x${value.toString(16).padStart(64, "0")}`;
}

export function typeIdOf(handle: bigint): number {
  return Number((handle >> 8n) & 0x7fn);
}

export function typeOf(handle: bigint): FheTypes {
  const id = typeIdOf(handle);
  if (isFheType(id)) return id;
  throw new CofheError(
    "InvalidHandle",
    `${toWord(handle)} is not a handle: its type byte, ${id}, is no encrypted type.`,
  );
}

export function withMetadata(hash: bigint, type: FheTypes, zone: number): bigint {
  return ((hash >> 16n) << 16n) | BigInt((type << 8) | zone);
}

/** Gives a handle of a known type, or zero for an encrypted variable that was never initialised, or throws. */
export async function resolveHandleOrZero(input: HandleLike): Promise<bigint> {
  const given: unknown = await input;
  const handle = readUint256(isObject(given) && "ctHash" in given ? given.ctHash : given);
  if (handle === undefined) {
    throw new CofheError(
      "InvalidHandle",
      `${show(given)} is not a handle. Pass the bigint, or the hex or decimal string, that the contract returned.`,
    );
  }
  typeOf(handle);
  return handle;
}

/** Gives a non-zero handle of a known type, or throws. */
export async function resolveHandle(input: HandleLike): Promise<bigint> {
  const handle = await resolveHandleOrZero(input);
  if (handle !== 0n) return handle;
  throw new CofheError(
    "InvalidHandle",
    "the handle is zero: this encrypted variable was never initialised, so it has no value. " +
      "Assign it first, for example with FHE.asEuint32(0).",
  );
}

/** A handle as the logs write it: `euint32(1106..1872)`. */
export function abbreviate(handle: bigint): string {
  const digits = handle.toString();
  const id = typeIdOf(handle);
  const short = digits.length > 8 ? `${digits.slice(0, 4)}..${digits.slice(-4)}` : digits;
  return `${isFheType(id) ? typeName(id) : "handle"}(${short})`;
}
