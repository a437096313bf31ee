import { getAddress } from "ethers";
import {
  ACL_ADDRESS,
  ACP_REVOKER_ADDRESS,
  isSameAddress,
  MULTICALL3_ADDRESS,
  ZERO_ADDRESS,
} from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import { abbreviate, toWord } from "../../protocol/handle";
import { type Acp, isAcp, SCOPE, type SignedPermit } from "../../protocol/permission";
import { callMock, interfaceOf } from "../calls";
import { findPlaintext, unknownHandleError } from "./plaintexts";
import { type Provider, rpc } from "../rpc";
import { codeAt } from "../storage";

/** Says who may read a handle, and where a grant is missing, for `account` or with none for everyone. Undefined if it cannot tell. */
export type AccessAdviser = (handle: bigint, account?: string) => Promise<string | undefined>;

const DELEGATION_PREFIX = "0xef0100";

const BY_CONDITIONS = {
  NotReady: "the value is not ready yet, as this chain's conditions have a readDelay. Ask again in a second.",
  ServiceUnavailable:
    "the decryption service is down, as this chain's conditions have an outage. Try again later. " +
    "mocks.setConditions({}) ends it.",
  TooManyRequests:
    "this read is beyond the requestsPerMinute of this chain's conditions. Wait, and then read less often: " +
    "a handle's value never changes, so it can be kept.",
};

/** For a read that was refused although the ACL allows it. */
export function lagError(handle: bigint, permit?: SignedPermit): CofheError {
  const grant = permit ? `${permit.issuer} has been granted ${abbreviate(handle)}` : `${abbreviate(handle)} is public`;
  return new CofheError(
    "NotAllowed",
    `${grant}, but that was too new to count for this read. The network sees a grant about a block late, and so does ` +
      "a chain whose conditions have a grantLag. The contract needs no change: wait a moment, and read again.",
  );
}

/** Why the decrypter answered with `refusal`, and what to do. */
export async function refusalError(
  provider: Provider,
  refusal: string,
  handle: bigint,
  permit?: SignedPermit,
  advise?: AccessAdviser,
): Promise<CofheError> {
  if (Object.hasOwn(BY_CONDITIONS, refusal)) {
    const code = refusal as keyof typeof BY_CONDITIONS;
    return new CofheError(code, BY_CONDITIONS[code]);
  }
  if (permit && refusal !== "NotAllowed" && refusal !== "InputNotInMockStorage") {
    return permitError(provider, refusal, permit);
  }
  if ((await findPlaintext(provider, handle)) === undefined) return unknownHandleError(provider, handle);
  const [isAllowedNow] = await (permit
    ? callMock(provider, "ACL", "isAllowedWithPermission", permit, handle)
    : callMock(provider, "ACL", "globalAllowed", handle));
  if (isAllowedNow) return lagError(handle, permit);
  const advice = async (): Promise<string> =>
    (await advise?.(handle, permit?.issuer)) ?? generalAdvice(provider, handle, permit?.issuer);
  if (permit === undefined) {
    return new CofheError(
      "NotAllowed",
      `${abbreviate(handle)} is not public, and the request has no permit. ${await advice()}`,
    );
  }

  const { issuer } = permit;
  if (isAcp(permit) && (await callMock(provider, "ACL", "isAllowed", handle, issuer))[0]) {
    return new CofheError("NotAllowed", `${issuer} may read ${abbreviate(handle)}, but ${scopeAdvice(permit, handle)}`);
  }
  return new CofheError(
    "NotAllowed",
    `${issuer} may not read ${abbreviate(handle)}. ${await advice()}${sharingNote(permit)}`,
  );
}

/** It goes before any advice to grant a value that may be another's secret. */
export function secretWarning(account?: string): string {
  return account === undefined
    ? "If it is to stay private, use the permit of an account that may read it."
    : "The refusal may be right, and the permit the wrong account's: a grant may give away a secret.";
}

/** For when no replay says where the value is kept. */
export async function generalAdvice(provider: Provider, handle: bigint, account?: string): Promise<string> {
  // The refusal matters more than a fault in listing them.
  const readers = await ownReaders(provider, handle).catch(() => []);
  const who = readers.length > 0 ? `Of the node's accounts, ${readers.join(", ")} may read it. ` : "";
  const grant =
    account === undefined
      ? "FHE.allowPublic(value)"
      : "FHE.allow(value, account), or FHE.allowSender(value) when that account calls it";
  return `${who}${secretWarning(account)} If a grant is missing, the contract that holds it must call ${grant}.`;
}

/** By Multicall3, as `grantsAmong` would bring the mocks' code into a page's bundle. */
async function ownReaders(provider: Provider, handle: bigint): Promise<string[]> {
  const accounts = await rpc<string[]>(provider, "eth_accounts");
  const multicall = interfaceOf("Multicall3");
  const calls = accounts.map((each) => [
    ACL_ADDRESS,
    interfaceOf("ACL").encodeFunctionData("isAllowed", [handle, each]),
  ]);
  const call = { to: MULTICALL3_ADDRESS, data: multicall.encodeFunctionData("aggregate", [calls]) };
  const [, answers] = multicall.decodeFunctionResult("aggregate", await rpc(provider, "eth_call", call, "latest"));
  return accounts.filter((_, index) => BigInt(answers[index]) !== 0n).map((each) => getAddress(each));
}

export async function permitError(provider: Provider, refusal: string, permit: SignedPermit): Promise<CofheError> {
  const [contract, id] = isAcp(permit)
    ? [permit.revokerContract, permit.revokerData]
    : [permit.validatorContract, permit.validatorId];
  const role = isAcp(permit) ? "revoker" : "validator";
  switch (refusal) {
    case "PermissionInvalid_Expired":
      return new CofheError(
        refusal,
        `the permit expired at ${permit.expiration} by the chain's clock. Create a new one.`,
      );
    case "PermissionInvalid_IssuerSignature":
      return new CofheError(
        refusal,
        (await delegationAdvice(provider, "issuer", permit.issuer)) ??
          `the permit's issuerSignature is not ${permit.issuer}'s signature of these terms on this chain. ` +
            "It was changed after signing, or signed for another chain. Ask its issuer for a new one.",
      );
    case "PermissionInvalid_RecipientSignature":
      return new CofheError(
        refusal,
        (permit.recipientSignature === "0x"
          ? undefined
          : await delegationAdvice(provider, "recipient", permit.recipient)) ??
          `the permit's recipientSignature is not that of its recipient, ${permit.recipient}. ` +
            "That account must import the permit, and use what the import gives.",
      );
    case "PermissionInvalid_Disabled":
      return new CofheError(
        refusal,
        isSameAddress(contract, ACP_REVOKER_ADDRESS)
          ? await revocationAdvice(provider, permit.issuer, BigInt(id))
          : `the ${role} ${contract} has disabled permit ${id} of ${permit.issuer}. Ask its issuer for a new one.`,
      );
    case "RetiredCall":
      return new CofheError(
        refusal,
        'the live networks take only ACPs, and cofhe.retiredCalls is "revert", so this older permit is refused. ' +
          "Sign a new one with permits.create(), or with client.acp.createSelf in @cofhe/sdk 0.7 or later.",
      );
    default:
      return new CofheError(
        "PermitValidatorFailed",
        `the permit's ${role}, ${contract}, did not answer disabled(address issuer, uint256 id).`,
      );
  }
}

function scopeAdvice({ scope, contracts, handles }: Acp, handle: bigint): string {
  const byHandle = `permits.create({ handles: ["${toWord(handle)}"] })`;
  if (scope === SCOPE.contracts) {
    return (
      `it is outside this ACP's scope: none of its contracts (${contracts.slice(0, 4).join(", ")}) may use it. ` +
      `Name the contract that holds it, with permits.create({ contracts: [contract] }), and see that it calls ` +
      `FHE.allowThis(value). Or use ${byHandle}.`
    );
  }
  const listed =
    scope === SCOPE.handles
      ? `${handles.length} other handle${handles.length === 1 ? "" : "s"}`
      : `the unknown scope ${scope}`;
  return (
    `it is outside this ACP's scope, which is ${listed}. Use ${byHandle}. ` +
    "A value gets a new handle with each change, so to follow one use permits.create({ contracts: [contract] })."
  );
}

async function revocationAdvice(provider: Provider, issuer: string, id: bigint): Promise<string> {
  const ask = async (method: string, ...args: unknown[]): Promise<unknown> =>
    (await callMock(provider, "ACPTimestampRevoker", method, issuer, ...args))[0];
  const renew = "Its issuer can sign a new one: permits.create({ revocable: true }).";
  if (await ask("revokedSingle", id)) return `${issuer} has revoked this ACP, whose revokerData is ${id}. ${renew}`;
  const revokedAt = (await ask("revokeAllAt")) as bigint;
  if (id > revokedAt)
    return `this ACP's revokerData, ${id}, is a time in the future. It must be seconds since 1970. ${renew}`;
  return (
    `${issuer} has revoked every ACP dated up to ${revokedAt}, and this one is dated ${id}. ${renew} ` +
    "@cofhe/sdk dates an ACP a minute back, so wait that long first."
  );
}

/** Like the network's, the ACL asks any account that has code for ERC-1271, and does not try its key. */
async function delegationAdvice(provider: Provider, role: string, account: string): Promise<string | undefined> {
  const code = await codeAt(provider, account);
  if (!code.startsWith(DELEGATION_PREFIX)) return undefined;
  return (
    `the permit's ${role}, ${account}, has EIP-7702 code that delegates to ${getAddress(`0x${code.slice(8)}`)}. ` +
    "As on the network, the ACL then asks that code's isValidSignature (ERC-1271), which did not accept the signature. " +
    "Delegate to a contract that does, or use an account without code. On a fork, Hardhat's well-known accounts often " +
    `have some: await provider.send("hardhat_setCode", ["${account}", "0x"]).`
  );
}

function sharingNote({ recipient }: SignedPermit): string {
  if (recipient === ZERO_ADDRESS) return "";
  return ` This read used a shared permit, which has its issuer's access; for its own values, ${recipient} needs a self permit.`;
}
