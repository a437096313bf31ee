import { getAddress, isAddress, toBeHex } from "ethers";
import { CofheError } from "./cofhe-error";
import { FheTypes, maxValueOf, typeName } from "./fhe-types";
import { abbreviate, readUint256, typeOf } from "./handle";
import { isObject } from "./records";
import { show } from "./text";

/** A decrypted value: a boolean for `ebool`, a checksummed address for `eaddress`, otherwise a bigint. */
export type Plaintext = bigint | boolean | string;

/** An address, or a signer, contract or client that knows its own. */
export type AddressLike = string | { address: string } | { target: unknown } | { account: { address: string } };

export type PlaintextLike = bigint | number | boolean | AddressLike;

/** The checksummed address, or undefined. Any one letter case is fine; mixed case must match the checksum. */
export function readAddress(value: unknown): string | undefined {
  // On an ethers contract `address` may be one of its functions, so `target` comes first.
  const own = isObject(value) ? (value.target ?? value.address) : value;
  // A viem wallet client.
  const text = own ?? (isObject(value) && isObject(value.account) ? value.account.address : undefined);
  if (typeof text !== "string") return undefined;
  const trimmed = text.trim().replace(/^0X/, "0x");
  return trimmed.startsWith("0x") && isAddress(trimmed) ? getAddress(trimmed) : undefined;
}

/** The number that a value of this type encrypts to. `path` names the value in the error. */
export function encodePlaintext(type: FheTypes, value: unknown, path: string): bigint {
  const refuse = (expected: string): never => {
    throw new CofheError(
      "InvalidValue",
      `${path} is ${show(value)}, which does not fit ${typeName(type)}: ${expected}.`,
    );
  };
  const max = maxValueOf(type);

  if (type === FheTypes.Uint160 && typeof value !== "bigint" && typeof value !== "number") {
    return BigInt(readAddress(value) ?? refuse("it takes an address of 0x and 40 hex digits, with a valid checksum"));
  }
  if (type === FheTypes.Bool && typeof value === "boolean") return BigInt(value);
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    refuse("a JavaScript number this large is unsafe, so pass a bigint");
  }
  const number = readUint256(value);
  if (number !== undefined && number <= max) return number;
  return refuse(type === FheTypes.Bool ? "it takes true or false" : `it takes a whole number from 0 to ${max}`);
}

export function decodePlaintext(type: FheTypes, value: bigint): Plaintext {
  if (type === FheTypes.Bool) return value !== 0n;
  return type === FheTypes.Uint160 ? getAddress(toBeHex(value, 20)) : value;
}

/** A handle with its value, as the logs write it: `euint32(1106..1872)[1]`. */
export function describeHandle(handle: bigint, value: bigint | undefined): string {
  return `${abbreviate(handle)}[${value === undefined ? "unknown" : decodePlaintext(typeOf(handle), value)}]`;
}
