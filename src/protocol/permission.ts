import type { TypedDataDomain, TypedDataField } from "ethers";
import { ZERO_ADDRESS } from "./addresses";

/** What an issuer agrees to. A `validatorId` beyond JavaScript's safe integers is a decimal string. */
export interface PermitTerms {
  issuer: string;
  expiration: number;
  recipient: string;
  /** In an ACP, its `revokerData`. */
  validatorId: number | string;
  /** In an ACP, its `revokerContract`. */
  validatorContract: string;
  /** Only an ACP has these three. Scope 0 is all that the issuer may read, 1 goes by `contracts`, 2 by `handles`. */
  scope?: number;
  contracts?: string[];
  handles?: string[];
}

export interface Signatures {
  sealingKey: string;
  issuerSignature: string;
  recipientSignature: string;
}

/** A signed permit of the kind that came before the ACP, as contracts and the threshold network receive it. */
export interface Permission extends Omit<PermitTerms, "scope" | "contracts" | "handles">, Signatures {}

/** A signed ACP, as contracts and the threshold network receive it. */
export interface Acp extends Signatures {
  issuer: string;
  expiration: number;
  recipient: string;
  revokerData: number | string;
  revokerContract: string;
  scope: number;
  contracts: string[];
  handles: string[];
}

export type SignedPermit = Permission | Acp;

export const SCOPE = { all: 0, contracts: 1, handles: 2 } as const;

export function isAcp(permit: SignedPermit): permit is Acp;
export function isAcp(permit: PermitTerms): boolean;
export function isAcp(permit: SignedPermit | PermitTerms): boolean {
  return "scope" in permit && permit.scope !== undefined;
}

/** The terms under the names that they are signed and sent with. */
export function signedTerms(terms: PermitTerms): Omit<Permission, keyof Signatures> | Omit<Acp, keyof Signatures> {
  const { issuer, expiration, recipient, validatorId, validatorContract, scope, contracts = [], handles = [] } = terms;
  if (scope === undefined) return { issuer, expiration, recipient, validatorId, validatorContract };
  const revoker = { revokerData: validatorId, revokerContract: validatorContract };
  return { issuer, expiration, recipient, ...revoker, scope, contracts, handles };
}

type TypedData = Record<string, TypedDataField[]>;

const fields = (list: string): TypedDataField[] =>
  list.split(",").map((field) => ({ type: field.split(" ")[0], name: field.split(" ")[1] }));

const PARTIES = "address issuer,uint64 expiration,address recipient";
const KINDS = {
  permission: {
    prefix: "PermissionedV2",
    version: "1",
    terms: `${PARTIES},uint256 validatorId,address validatorContract`,
  },
  acp: {
    prefix: "ACP",
    version: "2",
    terms: `${PARTIES},uint256 revokerData,address revokerContract,uint8 scope,address[] contracts,bytes32[] handles`,
  },
};

const kindOf = (terms: PermitTerms): (typeof KINDS)["acp"] => KINDS[isAcp(terms) ? "acp" : "permission"];

export function issuerTypes(terms: PermitTerms): TypedData {
  const kind = kindOf(terms);
  return terms.recipient === ZERO_ADDRESS
    ? { [`${kind.prefix}IssuerSelf`]: fields(`${kind.terms},bytes32 sealingKey`) }
    : { [`${kind.prefix}IssuerShared`]: fields(kind.terms) };
}

export function recipientTypes(terms: PermitTerms): TypedData {
  return { [`${kindOf(terms).prefix}Recipient`]: fields("bytes32 sealingKey,bytes issuerSignature") };
}

export function permitDomain(chainId: number, acl: string, terms: PermitTerms): TypedDataDomain {
  return { name: "ACL", version: kindOf(terms).version, chainId, verifyingContract: acl };
}
