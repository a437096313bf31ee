/** The network's names for its refusals, from which the SDK picks its own error code. */
export type RefusalCode =
  | "acp_denied"
  | "acp_expired"
  | "acp_invalid"
  | "acp_malformed"
  | "acp_required"
  | "acp_verifier_error"
  | "bad_request"
  | "ct_not_found"
  | "ct_not_ready"
  | "ct_source_error"
  | "internal_error"
  | "not_publicly_allowed"
  | "too_many_requests"
  | "unknown_chain"
  | "unsupported_security_zone";

/** A refusal, sent with this status. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly code: RefusalCode = status >= 500 ? "internal_error" : "bad_request",
  ) {
    super(message);
  }
}
