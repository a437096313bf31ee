import { CofheError } from "../../../protocol/cofhe-error";
import { isObject, isPlainObject } from "../../../protocol/records";
import { messageOf, printable, show } from "../../../protocol/text";

/** The types that it declares for its values cannot be checked against the handles. */
export type Predicate = (values: never, step: never) => unknown;

export type Assertion = keyof typeof FORMS;

/** How each assertion's predicate is written. */
const FORMS = {
  expectForAllInputs: {
    example: "([a, b]) => a === b",
    parameters: 1,
    whole: "one array",
    right: "([a, b]) => …",
    wrong: "(a, b) => …",
  },
  expectInvariant: {
    example: "({ a, b }) => a === b",
    parameters: 2,
    whole: "one argument",
    right: "({ a, b, c }) => …",
    wrong: "(a, b, c) => …",
  },
};

export interface Failure {
  /** Ends the message. */
  note: string;
  cause?: unknown;
}

/** Calls that cannot be what fails a predicate. Any other may throw, as `expect` does. */
const HARMLESS_CALLS =
  /\b(if|for|while|switch|typeof|void|return|Number|BigInt|String|Boolean|(Math|console)\.\w+)\s*\(|\.(toString|toLowerCase|includes|every|some)\s*\(/g;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'/g;

/** With all that is in brackets taken out: a last statement that compares, and does nothing with the outcome. */
const DROPPED_COMPARISON = /[{;]\s*(?!return\b|const\b|let\b)[\w$.\s+*/%!&|-]+([=!]==?|[<>]=?)[^;{}]*;?\s*}\s*$/;

export function requirePredicate(assertion: Assertion, predicate: unknown): void {
  const { example, parameters, whole, right, wrong } = FORMS[assertion];
  if (typeof predicate !== "function")
    throw new CofheError(
      "InvalidArguments",
      `${assertion} takes a function of the values, such as ${example}, and got ${show(predicate)}.`,
    );
  if (predicate.length > parameters)
    refuse(
      assertion,
      `has ${predicate.length} parameters, and gets the values as ${whole}. Write ${right}, not ${wrong}`,
    );
}

/**
 * Refuses a predicate that plainly passes on any values. It is for one that has passed on all that were tried.
 * @param samples Lists of arguments that it has been given.
 */
export function requireCanFail(assertion: Assertion, predicate: Predicate, samples: unknown[][]): void {
  const { example, whole } = FORMS[assertion];
  const source = String(predicate).replace(COMMENTS_AND_STRINGS, "");
  const body = source.slice(source.search(/\)|=>/) + 1);
  const returnsNothing = `cannot fail, as it returns nothing. Write ${example}, or put return before the condition`;
  const mayThrow = /`|\b(throw|should|expect|assert|native code)\b/.test(body);
  if (!mayThrow && !/\breturn\b/.test(body) && DROPPED_COMPARISON.test(withoutBrackets(body)))
    refuse(assertion, returnsNothing);
  if (mayThrow || /[\w$)\].]\s*\(/.test(body.replace(HARMLESS_CALLS, " "))) return;

  let readsValue = false;
  const get = (all: object, key: string | symbol): unknown => {
    readsValue ||= key !== "length" && Object.hasOwn(all, key);
    return Reflect.get(all, key);
  };
  const watched = (argument: unknown): unknown => {
    if (Array.isArray(argument) || isPlainObject(argument)) return new Proxy(argument, { get });
    readsValue ||= predicate.length > 0;
    return argument;
  };
  const results = samples.map((given) => predicate(...(given.map(watched) as [never, never])));
  if (!readsValue) refuse(assertion, `cannot fail, as it reads none of the values. They come as ${whole}: ${example}`);
  if (results.every(isObject))
    refuse(assertion, `cannot fail, as it returns ${show(results[0])}. Return true or false`);
  if (results.every((result) => result === undefined) && !/\breturn\b/.test(body)) refuse(assertion, returnsNothing);
}

function withoutBrackets(code: string): string {
  const less = code.replace(/\([^()]*\)|\[[^[\]]*\]/g, "");
  return less === code ? code : withoutBrackets(less);
}

/** How the predicate fails on these values, if it does: by returning false, or by throwing. */
export function failureOf(assertion: Assertion, predicate: Predicate, ...given: unknown[]): Failure | undefined {
  let result: unknown;
  try {
    result = predicate(...(given as [never, never]));
  } catch (cause) {
    return { note: `\nThe predicate threw: ${printable(messageOf(cause))}`, cause };
  }
  if (isObject(result) && typeof result.then === "function") {
    // Its rejection would otherwise end the process, and hide this error.
    Promise.resolve(result).catch(() => undefined);
    refuse(
      assertion,
      "returned a promise. It runs thousands of times, with no chain, so await what it needs before the call",
    );
  }
  // Such as `a && b > 0n` where `a` is 0n. To take that for a pass would hide a failure.
  if (!result && result !== false && result !== undefined)
    refuse(assertion, `returned ${show(result)}. Return true or false`);
  return result === false ? { note: "" } : undefined;
}

function refuse(assertion: Assertion, what: string): never {
  throw new CofheError("InvalidArguments", `the predicate of ${assertion} ${what}.`);
}
