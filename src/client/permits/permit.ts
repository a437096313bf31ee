import { id } from "ethers";
import { CofheError } from "../../protocol/cofhe-error";
import {
  type Acp,
  isAcp,
  type Permission,
  type PermitTerms,
  type SignedPermit,
  signedTerms,
} from "../../protocol/permission";
import type { SealingKeyPair } from "../../protocol/sealing";

/**
 * - `self`: the issuer reads with it.
 * - `sharing`: the issuer's half of a shared permit, to export.
 * - `recipient`: a sharing permit that its recipient has imported, and reads with.
 */
export type PermitType = "self" | "sharing" | "recipient";

export interface Permit extends PermitTerms {
  hash: string;
  name: string;
  type: PermitType;
  chainId: number;
  acl: string;
  issuerSignature: string;
  recipientSignature: string;
  sealingPair: SealingKeyPair;
}

/** The struct that a contract takes for this permit, whichever kind it is. */
export function toSignedPermit(permit: Permit): SignedPermit {
  const { issuerSignature, recipientSignature } = permit;
  return { ...signedTerms(permit), sealingKey: permit.sealingPair.publicKey, issuerSignature, recipientSignature };
}

export function toPermission(permit: Permit): Permission {
  if (!isAcp(permit)) return toSignedPermit(permit) as Permission;
  throw new CofheError("InvalidPermit", "this permit is an ACP, which is no Permission. Use toAcp(permit).");
}

export function toAcp(permit: Permit): Acp {
  if (isAcp(permit)) return toSignedPermit(permit) as Acp;
  throw new CofheError("InvalidPermit", "this permit is no ACP. Make one with permits.create({ revocable: true }).");
}

export function termsOf(terms: PermitTerms): PermitTerms {
  const { issuer, expiration, recipient, validatorId, validatorContract, scope, contracts, handles } = terms;
  const common = { issuer, expiration, recipient, validatorId, validatorContract };
  return scope === undefined ? common : { ...common, scope, contracts, handles };
}

/** Importing the same text twice gives the same hash, so it replaces the first import. */
export function hashOf(permit: Omit<Permit, "hash">, distinction = ""): string {
  return id(JSON.stringify([permit.type, permit.name, permit.chainId, termsOf(permit), distinction]));
}
