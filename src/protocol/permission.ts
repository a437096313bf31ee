import type { TypedDataDomain, TypedDataField } from "ethers";
import { ZERO_ADDRESS } from "./addresses";

/** What an issuer agrees to. A `validatorId` beyond JavaScript's safe integers is a decimal string. */
export interface PermitTerms {
  issuer: string;
  expiration: number;
  recipient: string;
  validatorId: number | string;
  validatorContract: string;
}

/** A signed permit, as contracts and the threshold network receive it. */
export interface Permission extends PermitTerms {
  sealingKey: string;
  issuerSignature: string;
  recipientSignature: string;
}

type TypedData = Record<string, TypedDataField[]>;

const TERMS = [
  { name: "issuer", type: "address" },
  { name: "expiration", type: "uint64" },
  { name: "recipient", type: "address" },
  { name: "validatorId", type: "uint256" },
  { name: "validatorContract", type: "address" },
];
const SEALING_KEY = { name: "sealingKey", type: "bytes32" };

export const RECIPIENT_TYPES: TypedData = {
  PermissionedV2Recipient: [SEALING_KEY, { name: "issuerSignature", type: "bytes" }],
};

export function issuerTypes({ recipient }: PermitTerms): TypedData {
  return recipient === ZERO_ADDRESS
    ? { PermissionedV2IssuerSelf: [...TERMS, SEALING_KEY] }
    : { PermissionedV2IssuerShared: TERMS };
}

export function permitDomain(chainId: number, acl: string): TypedDataDomain {
  return { name: "ACL", version: "1", chainId, verifyingContract: acl };
}
