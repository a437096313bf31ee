import { ZERO_ADDRESS } from "../protocol/addresses";
import { CofheError, type CofheErrorCode } from "../protocol/cofhe-error";
import { abbreviate } from "../protocol/handle";
import type { Permission } from "../protocol/permission";
import { callMock, interfaceOf } from "./calls";
import { findPlaintext, unknownHandleError } from "./plaintexts";
import { requireMocks } from "./presence";
import { type Provider, revertDataOf } from "./rpc";

/** Reads a plaintext as the on-chain ACL allows: with the permit's access, or without one if it is public. */
export async function decrypt(provider: Provider, handle: bigint, permission?: Permission): Promise<bigint> {
  const query = permission
    ? callMock(provider, "MockQueryDecrypter", "decryptForTxWithPermit", handle, permission)
    : callMock(provider, "MockQueryDecrypter", "decryptForTxWithoutPermit", handle);
  const [allowed, refusal, value] = await query.catch(async (error: unknown) => {
    await requireMocks(provider);
    throw error;
  });
  if (allowed) return value as bigint;

  if (permission && refusal !== "NotAllowed" && refusal !== "InputNotInMockStorage") {
    throw permitError(refusal as string, permission);
  }
  if ((await findPlaintext(provider, handle)) === undefined) throw await unknownHandleError(provider, handle);
  throw new CofheError(
    "NotAllowed",
    permission
      ? `${permission.issuer} may not read ${abbreviate(handle)}. The contract that holds it must call ` +
          `FHE.allow(value, ${permission.issuer}), or FHE.allowSender(value) when that account sends the transaction.` +
          sharingNote(permission)
      : `${abbreviate(handle)} is not public, and the request has no permit. Use the permit of an account that ` +
          "may read it, or have the contract call FHE.allowPublic(value).",
  );
}

/** Asks the ACL whether a permit is valid now, and throws the named cause if it is not. */
export async function requireValidPermit(provider: Provider, permission: Permission): Promise<void> {
  try {
    await callMock(provider, "ACL", "checkPermitValidity", permission);
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    throw permitError(data.length < 10 ? "" : (interfaceOf("ACL").getError(data.slice(0, 10))?.name ?? ""), permission);
  }
}

function sharingNote({ recipient }: Permission): string {
  if (recipient === ZERO_ADDRESS) return "";
  return ` This read used a shared permit, which has its issuer's access; for its own values, ${recipient} needs a self permit.`;
}

function permitError(refusal: string, permit: Permission): CofheError {
  const details: Partial<Record<CofheErrorCode, string>> = {
    PermissionInvalid_Expired: `the permit expired at ${permit.expiration} by the chain's clock. Create a new one.`,
    PermissionInvalid_IssuerSignature:
      `the permit's issuerSignature is not ${permit.issuer}'s signature of these terms on this chain. ` +
      "It was changed after signing, or signed for another chain. Ask its issuer for a new one.",
    PermissionInvalid_RecipientSignature:
      `the permit's recipientSignature is not that of its recipient, ${permit.recipient}. ` +
      "That account must import the permit, and use what the import gives.",
    PermissionInvalid_Disabled: `the validator ${permit.validatorContract} has disabled permit ${permit.validatorId} of ${permit.issuer}.`,
  };
  const detail = details[refusal as CofheErrorCode];
  if (detail !== undefined) return new CofheError(refusal as CofheErrorCode, detail);
  return new CofheError(
    "PermitValidatorFailed",
    `the permit's validator, ${permit.validatorContract}, did not answer disabled(address issuer, uint256 id).`,
  );
}
