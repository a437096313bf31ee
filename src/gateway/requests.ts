import { getBytes } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isFheType, isSecurityZone, MAX_SECURITY_ZONE } from "../protocol/fhe-types";
import { typeIdOf } from "../protocol/handle";
import type { Permission } from "../protocol/permission";
import { badField, bytesField, readTerms } from "../protocol/permit-fields";
import { readAddress } from "../protocol/plaintext";
import { isPlainObject } from "../protocol/records";
import { show } from "../protocol/text";
import { HttpError } from "./http-error";

export type Body = Record<string, unknown>;

export interface VerifyRequest {
  proof: Uint8Array;
  account: string;
  securityZone: number;
}

export interface DecryptRequest {
  handle: bigint;
  permission?: Permission;
}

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

export function readVerifyRequest(body: Body, chainId: number): VerifyRequest {
  const digits = hexDigits(body.packed_list);
  if (digits === undefined || digits.length % 2 !== 0)
    throw refuse(body, "packed_list", "an even number of hex digits");
  const account = readAddress(typeof body.account_addr === "string" ? body.account_addr : undefined);
  if (account === undefined) throw refuse(body, "account_addr", "an address");
  const securityZone = readZone(body, "security_zone");
  requireChain(body, "chain_id", chainId);
  return { proof: getBytes(`0x${digits}`), account, securityZone };
}

export function readDecryptRequest(body: Body, chainId: number, permit: "required" | "optional"): DecryptRequest {
  const digits = hexDigits(body.ct_tempkey);
  const handle = digits !== undefined && digits.length <= 64 ? BigInt(`0x${digits}`) : undefined;
  if (handle === undefined || !isFheType(typeIdOf(handle)))
    throw refuse(body, "ct_tempkey", "a handle of at most 64 hex digits");
  if (handle === 0n)
    throw new HttpError(400, '"ct_tempkey" is the zero handle: that encrypted variable was never initialised.');
  requireChain(body, "host_chain_id", chainId);

  if (permit === "optional" && (body.permit === undefined || body.permit === null)) return { handle };
  if (!isPlainObject(body.permit)) throw refuse(body, "permit", "a signed permit");
  try {
    return { handle, permission: readPermission(body.permit) };
  } catch (error) {
    throw error instanceof CofheError ? new HttpError(400, error.message) : error;
  }
}

function readPermission(permit: Body): Permission {
  const sealingKey = bytesField(permit, "sealingKey");
  if (sealingKey.length !== 66) throw badField("sealingKey", sealingKey, "32 bytes");
  const [issuerSignature, recipientSignature] = [
    bytesField(permit, "issuerSignature"),
    bytesField(permit, "recipientSignature"),
  ];
  return { ...readTerms(permit), sealingKey, issuerSignature, recipientSignature };
}

function requireChain(body: Body, field: string, chainId: number): void {
  if (body[field] !== chainId) throw refuse(body, field, `${chainId}, the only chain that this gateway serves`);
}

function hexDigits(value: unknown): string | undefined {
  return typeof value === "string" ? /^(?:0x)?([0-9a-f]+)$/i.exec(value.trim())?.[1] : undefined;
}

function refuse(body: Body, field: string, expected: string): HttpError {
  return new HttpError(
    400,
    `"${field}" is ${body[field] === undefined ? "missing" : show(body[field])}, and must be ${expected}.`,
  );
}
