import { CofheError, type CofheErrorCode } from "../protocol/cofhe-error";
import { isAcp, type SignedPermit } from "../protocol/permission";
import { messageOf } from "../protocol/text";
import type { Reply } from "./delayed-results";
import { HttpError, MissingField, type RefusalCode } from "./http-error";

export const BATCH_PATH = "/verifyBatch";

const ACP_REFUSALS: Partial<Record<CofheErrorCode, [status: number, code: RefusalCode]>> = {
  PermissionInvalid_Expired: [401, "acp_expired"],
  PermissionInvalid_IssuerSignature: [401, "acp_invalid"],
  PermissionInvalid_RecipientSignature: [401, "acp_invalid"],
  PermitValidatorFailed: [502, "acp_verifier_error"],
};

/** The ACL's refusal with the network's status. Clients that send the older permit know only 403. */
export function asHttpError(error: unknown, permit: SignedPermit | undefined): unknown {
  if (!(error instanceof CofheError)) return error;
  if (permit === undefined) return new HttpError(403, error.message, "not_publicly_allowed");
  const [status, code] = ACP_REFUSALS[error.code] ?? [401, "acp_denied"];
  return new HttpError(isAcp(permit) ? status : 403, error.message, code);
}

/** The verifier and the threshold network word their refusals differently. */
export function refusalReply(path: string, thrown: unknown): Reply {
  const error = thrown instanceof HttpError ? thrown : new HttpError(500, messageOf(thrown));
  if (path !== BATCH_PATH) return { status: error.status, body: { error: error.code, error_message: error.message } };
  const body = { status: "error", data: { message: error.message } };
  if (error.status === 429) return { status: 503, headers: { "Retry-After": "1" }, body };
  return { status: error instanceof MissingField ? 422 : error.status, body };
}
