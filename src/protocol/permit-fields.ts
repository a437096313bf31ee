import { ZERO_ADDRESS } from "./addresses";
import { CofheError } from "./cofhe-error";
import { readUint256, toWord } from "./handle";
import { type PermitTerms, SCOPE } from "./permission";
import { readAddress } from "./plaintext";
import { isObject } from "./records";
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

const ACP_FIELDS = ["revokerData", "revokerContract", "scope", "contracts", "handles"];

/** The terms among the options of `permits.create`, or in a permit's JSON. Any field of an ACP makes it one. */
export function readTerms(
  fields: Fields,
  isAcp = ACP_FIELDS.some((field) => fields[field] !== undefined),
): PermitTerms {
  const [idField, contractField] =
    fields.revokerData === undefined && fields.revokerContract === undefined
      ? ["validatorId", "validatorContract"]
      : ["revokerData", "revokerContract"];
  const id = readUint256(fields[idField] ?? 0);
  if (id === undefined) throw badField(idField, fields[idField], "a whole number");
  return {
    issuer: addressField(fields, "issuer"),
    expiration: integerField(fields, "expiration", "a time in whole seconds since 1970"),
    recipient: addressField(fields, "recipient", ZERO_ADDRESS),
    validatorId: id > Number.MAX_SAFE_INTEGER ? id.toString() : Number(id),
    validatorContract: addressField(fields, contractField, ZERO_ADDRESS),
    ...(isAcp ? readScope(fields) : {}),
  };
}

function readScope(fields: Fields): Pick<PermitTerms, "scope" | "contracts" | "handles"> {
  const contracts = listField(fields, "contracts", "an address", readAddress);
  const handles = listField(fields, "handles", "a handle", (item) => {
    const handle = readUint256(isObject(item) ? item.ctHash : item);
    return handle === undefined ? undefined : toWord(handle);
  });
  if (fields.scope === undefined && contracts.length > 0 && handles.length > 0) {
    throw new CofheError("InvalidPermit", 'an ACP has one scope: give "contracts" or "handles", not both.');
  }
  const implied = contracts.length > 0 ? SCOPE.contracts : handles.length > 0 ? SCOPE.handles : SCOPE.all;
  const scope = readUint256(fields.scope ?? implied);
  if (scope === undefined || scope > 255n) throw badField("scope", fields.scope, "0, 1 or 2");
  return { scope: Number(scope), contracts, handles };
}

function listField(
  fields: Fields,
  field: string,
  expected: string,
  read: (item: unknown) => string | undefined,
): string[] {
  const list = fields[field] ?? [];
  if (!Array.isArray(list)) throw badField(field, list, "an array");
  return Array.from(list, (item: unknown, index) => {
    const text = read(item);
    if (text === undefined) throw badField(`${field}[${index}]`, item, expected);
    return text;
  });
}
