import { isAcp, type SignedPermit } from "../protocol/permission";
import { messageOf } from "../protocol/text";
import { HttpError, type RefusalCode } from "./http-error";

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: object;
}

export const BATCH_PATH = "/verifyBatch";

/** By the decrypter's name for each. */
type Statuses = Partial<Record<string, [status: number, code: RefusalCode]>>;

const OF_ANY_READ: Statuses = {
  InputNotInMockStorage: [404, "ct_not_found"],
  ServiceUnavailable: [502, "ct_source_error"],
  TooManyRequests: [429, "too_many_requests"],
};

const ACP_REFUSALS: Statuses = {
  PermissionInvalid_Expired: [401, "acp_expired"],
  PermissionInvalid_IssuerSignature: [401, "acp_invalid"],
  PermissionInvalid_RecipientSignature: [401, "acp_invalid"],
  PermitValidatorFailed: [502, "acp_verifier_error"],
};

/** The decrypter's refusal with the network's status. Of the ACL's, clients that send the older permit know only 403. */
export function asHttpError(refusal: string, message: string, permit: SignedPermit | undefined): HttpError {
  const general = OF_ANY_READ[refusal];
  if (general !== undefined) return new HttpError(general[0], message, general[1]);
  if (permit === undefined) return new HttpError(403, message, "not_publicly_allowed");
  const [status, code] = ACP_REFUSALS[refusal] ?? [401, "acp_denied"];
  return new HttpError(isAcp(permit) ? status : 403, message, code);
}

/** The verifier and the threshold network word their refusals differently. */
export function refusalReply(path: string, thrown: unknown): Reply {
  const error = thrown instanceof HttpError ? thrown : new HttpError(500, messageOf(thrown));
  if (path !== BATCH_PATH) return { status: error.status, body: { error: error.code, error_message: error.message } };
  const body = { status: "error", data: { message: error.message } };
  if (error.status === 429) return { status: 503, headers: { "Retry-After": "1" }, body };
  return { status: error.status, body };
}
