import { CofheError, type CofheErrorCode } from "./cofhe-error";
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

/** No plain value reaches 2¹⁶⁰, and a real handle is a hash, which never stays below it. */
export function isTooSmallForHandle(number: bigint): boolean {
  return number < 1n << 160n;
}

/** Why a number that is too small for a handle has no value, and what to do. */
export function smallHandleAdvice(number: bigint): { cause: string; fix: string } {
  if (number === 0n) {
    return {
      cause:
        "The handle is zero: this encrypted variable was never initialised, and one that was never set has no value.",
      fix: "Assign it first, for example with FHE.asEuint32(0).",
    };
  }
  return {
    cause: `${number} looks like a plain value, given in a handle's place: a handle is a hash of 32 bytes.`,
    fix: "Pass the handle that the contract returned. A wrapped contract's views return values that are unsealed already.",
  };
}

export function smallHandleError(number: bigint, code: CofheErrorCode = "InvalidHandle"): CofheError {
  const { cause, fix } = smallHandleAdvice(number);
  return new CofheError(code, `${cause[0].toLowerCase()}${cause.slice(1)} ${fix}`);
}

export function typeIdOf(handle: bigint): number {
  return Number((handle >> 8n) & 0x7fn);
}

export function typeOf(handle: bigint): FheTypes {
  const id = typeIdOf(handle);
  if (isFheType(id)) return id;
  if (isTooSmallForHandle(handle)) throw smallHandleError(handle);
  throw new CofheError(
    "InvalidHandle",
    `${toWord(handle)} is not a handle: its type byte, ${id}, is no encrypted type.`,
  );
}

/** Whether it was made from a plain number. */
export function isTriviallyEncrypted(handle: bigint): boolean {
  return (handle & 0x8000n) !== 0n;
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
  throw smallHandleError(handle);
}

/** A handle as the logs write it: `euint32(1106..1872)`. */
export function abbreviate(handle: bigint): string {
  const digits = handle.toString();
  const id = typeIdOf(handle);
  const short = digits.length > 8 ? `${digits.slice(0, 4)}..${digits.slice(-4)}` : digits;
  return `${isFheType(id) && !isTooSmallForHandle(handle) ? typeName(id) : "handle"}(${short})`;
}
