import { messageOf } from "../../protocol/text";

/** Why a transaction could not be followed. The message goes into the report, after the transaction's name. */
export class NotReplayed extends Error {}

export function reasonFor(error: unknown): string {
  return error instanceof NotReplayed ? error.message : `the checker failed: ${messageOf(error)}`;
}
