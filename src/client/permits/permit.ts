import { id } from "ethers";
import type { Permission, PermitTerms } from "../../protocol/permission";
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

export function toPermission(permit: Permit): Permission {
  const { issuerSignature, recipientSignature } = permit;
  return { ...termsOf(permit), sealingKey: permit.sealingPair.publicKey, issuerSignature, recipientSignature };
}

export function termsOf({ issuer, expiration, recipient, validatorId, validatorContract }: PermitTerms): PermitTerms {
  return { issuer, expiration, recipient, validatorId, validatorContract };
}

/** Importing the same text twice gives the same hash, so it replaces the first import. */
export function hashOf(permit: Omit<Permit, "hash">, distinction = ""): string {
  return id(JSON.stringify([permit.type, permit.name, permit.chainId, termsOf(permit), distinction]));
}
