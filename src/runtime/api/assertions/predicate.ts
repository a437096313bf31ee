import { CofheError } from "../../../protocol/cofhe-error";
import type { Plaintext } from "../../../protocol/plaintext";
import { isObject } from "../../../protocol/records";
import { messageOf, printable, show } from "../../../protocol/text";

/** The types that it declares for its values cannot be checked against the handles. */
export type Predicate = (values: never) => unknown;

export interface Failure {
  /** Ends the message. */
  note: string;
  cause?: unknown;
}

/** How the predicate fails on these values, if it does: by returning false, or by throwing. */
export function failureOf(predicate: Predicate, values: Plaintext[]): Failure | undefined {
  let result: unknown;
  try {
    result = predicate(values as never);
  } catch (cause) {
    return { note: `\nThe predicate threw: ${printable(messageOf(cause))}`, cause };
  }
  if (isObject(result) && typeof result.then === "function") {
    // Its rejection would otherwise end the process, and hide this error.
    Promise.resolve(result).catch(() => undefined);
    refuse("a promise. It runs thousands of times, with no chain, so await what it needs before the call");
  }
  // Such as `a && b > 0n` where `a` is 0n. To take that for a pass would hide a failure.
  if (!result && result !== false && result !== undefined) refuse(`${show(result)}. Return true or false`);
  return result === false ? { note: "" } : undefined;
}

function refuse(what: string): never {
  throw new CofheError("InvalidArguments", `the predicate of expectForAllInputs returned ${what}.`);
}
