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

/** Calls that cannot be what fails a predicate. Any other may throw, as `expect` does. */
const HARMLESS_CALLS =
  /\b(if|for|while|switch|typeof|void|return|Number|BigInt|String|Boolean|(Math|console)\.\w+)\s*\(|\.(toString|toLowerCase|includes|every|some)\s*\(/g;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'/g;

export function requirePredicate(predicate: unknown): void {
  const takes = "takes a function of the values, such as ([a, b]) => a === b";
  if (typeof predicate !== "function")
    throw new CofheError("InvalidArguments", `expectForAllInputs ${takes}, and got ${show(predicate)}.`);
  if (predicate.length > 1)
    refuse(
      `has ${predicate.length} parameters, and gets the values as one array. Write ([a, b]) => …, not (a, b) => …`,
    );
}

/** Refuses a predicate that plainly passes on any values. It is for one that has passed on all that were tried. */
export function requireCanFail(predicate: Predicate, values: Plaintext[]): void {
  const source = String(predicate).replace(COMMENTS_AND_STRINGS, "");
  const body = source.slice(source.search(/\)|=>/) + 1);
  if (/[\w$)\].]\s*\(|`|\b(throw|should|native code)\b/.test(body.replace(HARMLESS_CALLS, " "))) return;

  let readsValue = false;
  const get = (all: Plaintext[], key: string | symbol): unknown => {
    readsValue ||= key !== "length" && Object.hasOwn(all, key);
    return Reflect.get(all, key);
  };
  const result = predicate(new Proxy(values, { get }) as never);
  if (!readsValue) refuse("cannot fail, as it reads none of the values. They come as one array: ([a, b]) => a === b");
  if (isObject(result)) refuse(`cannot fail, as it returns ${show(result)}. Return true or false`);
  if (result === undefined && !/\breturn\b/.test(body))
    refuse("cannot fail, as it returns nothing. Write ([a, b]) => a === b, or put return before the condition");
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
    refuse("returned a promise. It runs thousands of times, with no chain, so await what it needs before the call");
  }
  // Such as `a && b > 0n` where `a` is 0n. To take that for a pass would hide a failure.
  if (!result && result !== false && result !== undefined) refuse(`returned ${show(result)}. Return true or false`);
  return result === false ? { note: "" } : undefined;
}

function refuse(what: string): never {
  throw new CofheError("InvalidArguments", `the predicate of expectForAllInputs ${what}.`);
}
