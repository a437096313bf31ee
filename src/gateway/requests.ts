import { getBytes } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isSecurityZone, MAX_SECURITY_ZONE } from "../protocol/fhe-types";
import { type SignedPermit, signedTerms } from "../protocol/permission";
import { badField, bytesField, readTerms } from "../protocol/permit-fields";
import { readAddress } from "../protocol/plaintext";
import { isPlainObject } from "../protocol/records";
import { show } from "../protocol/text";
import { HttpError, MissingField, type RefusalCode } from "./http-error";

export type Body = Record<string, unknown>;

export interface VerifyRequest {
  proof: Uint8Array;
  account: string;
  securityZone: number;
}

export interface DecryptRequest {
  handle: bigint;
  permission?: SignedPermit;
}

const ACP_FIELDS = ["recipient", "revokerData", "revokerContract", "scope", "contracts", "handles"];

export function parseBody(text: string): Body {
  let body: unknown;
  try {
    body = JSON.parse(text.trim());
  } catch {
    throw new HttpError(400, "The body is not valid JSON.");
  }
  if (!isPlainObject(body)) throw new HttpError(400, `The body is ${show(body)}, and must be a JSON object.`);
  return body;
}

export function readZone(body: Body, field: string): number {
  const zone = body[field];
  if (!isSecurityZone(zone)) throw refuse(body, field, `a whole number from 0 to ${MAX_SECURITY_ZONE}`);
  return zone;
}

export function readAddressField(body: Body, field: string): string {
  const address = readAddress(typeof body[field] === "string" ? body[field] : undefined);
  if (address === undefined) throw refuse(body, field, "an address");
  return address;
}

export function readVerifyRequest(body: Body, chainId: number): VerifyRequest {
  const digits = hexDigits(body.packed_list);
  if (digits === undefined || digits.length % 2 !== 0)
    throw refuse(body, "packed_list", "an even number of hex digits");
  const account = readAddressField(body, "account_addr");
  const securityZone = readZone(body, "security_zone");
  requireChain(body, "chain_id", chainId);
  return { proof: getBytes(`0x${digits}`), account, securityZone };
}

export function readDecryptRequest(body: Body, chainId: number, permit: "required" | "optional"): DecryptRequest {
  const digits = hexDigits(body.ct_tempkey);
  if (digits === undefined || digits.length > 64) throw refuse(body, "ct_tempkey", "a handle of at most 64 hex digits");
  const handle = BigInt(`0x${digits}`);
  requireChain(body, "host_chain_id", chainId);

  // SDK 0.7 and later send an ACP, and earlier ones the older permit.
  const field = ["acp", "permit"].find((name) => body[name] !== undefined && body[name] !== null);
  if (field === undefined) {
    if (permit === "optional") return { handle };
    throw new HttpError(
      400,
      '"acp" is missing, and must be a signed ACP. An older client\'s "permit" is missing too.',
      "acp_required",
    );
  }
  const given = body[field];
  if (!isPlainObject(given))
    throw refuse(body, field, `a signed ${field === "acp" ? "ACP" : "permit"}`, "acp_malformed");
  try {
    return { handle, permission: readPermission(given, field === "acp") };
  } catch (error) {
    throw error instanceof CofheError ? new HttpError(400, error.message, "acp_malformed") : error;
  }
}

function readPermission(permit: Body, isAcp: boolean): SignedPermit {
  const missing = isAcp ? ACP_FIELDS.find((field) => permit[field] === undefined) : undefined;
  if (missing !== undefined) throw badField(missing, undefined, "there, as all eleven fields of an ACP must");
  const sealingKey = bytesField(permit, "sealingKey");
  if (sealingKey.length !== 66) throw badField("sealingKey", sealingKey, "32 bytes");
  const [issuerSignature, recipientSignature] = [
    bytesField(permit, "issuerSignature"),
    bytesField(permit, "recipientSignature"),
  ];
  return { ...signedTerms(readTerms(permit, isAcp)), sealingKey, issuerSignature, recipientSignature };
}

function requireChain(body: Body, field: string, chainId: number): void {
  if (body[field] === chainId) return;
  const code = typeof body[field] === "number" ? "unknown_chain" : undefined;
  throw refuse(body, field, `${chainId}, the only chain that this gateway serves`, code);
}

function hexDigits(value: unknown): string | undefined {
  return typeof value === "string" ? /^(?:0x)?([0-9a-f]+)$/i.exec(value.trim())?.[1] : undefined;
}

function refuse(body: Body, field: string, expected: string, code?: RefusalCode): HttpError {
  if (body[field] === undefined) return new MissingField(400, `"${field}" is missing, and must be ${expected}.`, code);
  return new HttpError(400, `"${field}" is ${show(body[field])}, and must be ${expected}.`, code);
}
