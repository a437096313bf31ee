import { ZERO_ADDRESS } from "./addresses";
import { CofheError } from "./cofhe-error";
import { readUint256 } from "./handle";
import type { PermitTerms } from "./permission";
import { readAddress } from "./plaintext";
import { show } from "./text";

type Fields = Record<string, unknown>;

export function badField(field: string, value: unknown, expected: string): CofheError {
  const found = value === undefined ? "missing" : show(value);
  return new CofheError("InvalidPermit", `the permit's "${field}" is ${found}, and must be ${expected}.`);
}

export function addressField(fields: Fields, field: string, fallback?: string): string {
  const address = readAddress(fields[field] ?? fallback);
  if (address === undefined)
    throw badField(field, fields[field], "an address of 0x and 40 hex digits, with a valid checksum");
  return address;
}

export function integerField(fields: Fields, field: string, expected: string): number {
  const number = readUint256(fields[field]);
  if (number === undefined || number > Number.MAX_SAFE_INTEGER) throw badField(field, fields[field], expected);
  return Number(number);
}

export function bytesField(fields: Fields, field: string): string {
  const text = fields[field];
  if (typeof text !== "string" || !/^0x([0-9a-f]{2})*$/i.test(text.trim())) {
    throw badField(field, text, "0x and an even number of hex digits");
  }
  return text.trim().toLowerCase();
}

export function nameField({ name = "Unnamed permit" }: Fields): string {
  if (typeof name !== "string") throw badField("name", name, "text");
  return name;
}

/** The terms among the options of `permits.create`, or in a permit's JSON. */
export function readTerms(fields: Fields): PermitTerms {
  const validatorId = readUint256(fields.validatorId ?? 0);
  if (validatorId === undefined) throw badField("validatorId", fields.validatorId, "a whole number");
  return {
    issuer: addressField(fields, "issuer"),
    expiration: integerField(fields, "expiration", "a time in whole seconds since 1970"),
    recipient: addressField(fields, "recipient", ZERO_ADDRESS),
    validatorId: validatorId > Number.MAX_SAFE_INTEGER ? validatorId.toString() : Number(validatorId),
    validatorContract: addressField(fields, "validatorContract", ZERO_ADDRESS),
  };
}
