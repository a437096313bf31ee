import { getBytes } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isSecurityZone, MAX_SECURITY_ZONE } from "../protocol/fhe-types";
import { type SignedPermit, signedTerms } from "../protocol/permission";
import { badField, bytesField, readTerms } from "../protocol/permit-fields";
import { readAddress } from "../protocol/plaintext";
import { isPlainObject } from "../protocol/records";
import { show } from "../protocol/text";
import { HttpError, type RefusalCode } from "./http-error";

export type Body = Record<string, unknown>;

export interface VerifyRequest {
  proof: Uint8Array;
  account: string;
  securityZone: number;
}

export interface DecryptRequest {
  handle: bigint;
  chainId: number;
  permission?: SignedPermit;
  /** Whether the signature's last byte is to be 27 or 28, and not 0 or 1. */
  wantsEvmV?: boolean;
}

/** The fields that the network cannot do without, with their JSON types. */
type Shape = Record<string, "string" | "number">;

const DECRYPT_SHAPE: Shape = { ct_tempkey: "string", host_chain_id: "number" };
const PERMIT_SHAPE: Shape = { issuer: "string", expiration: "number", issuerSignature: "string" };
const ACP_SHAPE: Shape = { ...PERMIT_SHAPE, recipient: "string" };

/** What the network takes for a field that is left out, where `readTerms` would take something else. */
const ACP_DEFAULTS = { scope: 0, recipientSignature: "0x" };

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
  requireShape(body, DECRYPT_SHAPE);
  const digits = hexDigits(body.ct_tempkey);
  if (digits === undefined || digits.length > 64) throw refuse(body, "ct_tempkey", "a handle of at most 64 hex digits");
  const handle = BigInt(`0x${digits}`);
  requireChain(body, "host_chain_id", chainId);

  // SDK 0.7 and later send an ACP, and earlier ones the older permit.
  const field = ["acp", "permit"].find((name) => body[name] !== undefined && body[name] !== null);
  if (field === undefined) {
    if (permit === "optional") return { handle, chainId };
    throw new HttpError(
      400,
      '"acp" is missing, and must be a signed ACP. An older client\'s "permit" is missing too.',
      "acp_required",
    );
  }
  const given = body[field];
  const isAcp = field === "acp";
  if (!isPlainObject(given)) throw new HttpError(422, faultOf(body, field, `a signed ${isAcp ? "ACP" : "permit"}`));
  requireShape(given, isAcp ? ACP_SHAPE : PERMIT_SHAPE, "The permit's ");
  try {
    return { handle, chainId, permission: readPermission(isAcp ? { ...ACP_DEFAULTS, ...given } : given, isAcp) };
  } catch (error) {
    throw error instanceof CofheError ? new HttpError(400, error.message, "acp_malformed") : error;
  }
}

function readPermission(permit: Body, isAcp: boolean): SignedPermit {
  const sealingKey = bytesField(permit, "sealingKey");
  if (sealingKey.length !== 66) throw badField("sealingKey", sealingKey, "32 bytes");
  const issuerSignature = bytesField(permit, "issuerSignature");
  const recipientSignature = bytesField(permit, "recipientSignature");
  return { ...signedTerms(readTerms(permit, isAcp)), sealingKey, issuerSignature, recipientSignature };
}

function requireShape(body: Body, shape: Shape, whose = ""): void {
  for (const [field, type] of Object.entries(shape))
    if (typeof body[field] !== type) throw new HttpError(422, whose + faultOf(body, field, `a ${type}`));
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
  return new HttpError(body[field] === undefined ? 422 : 400, faultOf(body, field, expected), code);
}

function faultOf(body: Body, field: string, expected: string): string {
  return `"${field}" is ${body[field] === undefined ? "missing" : show(body[field])}, and must be ${expected}.`;
}
