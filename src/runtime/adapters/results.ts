import { inspect, isDeepStrictEqual } from "node:util";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { assertionError } from "../matchers/verdict";

/** What the functions of `cofhejs` give. */
export type Result<T> = { success: true; data: T; error: null } | { success: false; data: null; error: unknown };

export function expectResultSuccess<T>(result: Result<T>): T {
  requireResult(result);
  if (result.success) return result.data;
  throw assertionError(`expected a successful result, but it failed with ${describe(result.error)}`, {
    cause: result.error,
  });
}

export function expectResultError<T>(result: Result<T>, part: string): void {
  requireResult(result);
  const expected = `expected a result that failed with ${show(part)}`;
  if (result.success) throw assertionError(`${expected}, but it succeeded with ${inspect(result.data)}`);
  if (!describe(result.error).includes(part))
    throw assertionError(`${expected}, but it failed with ${describe(result.error)}`, { cause: result.error });
}

export function expectResultValue<T>(result: Result<T>, value: T): T {
  const data = expectResultSuccess(result);
  if (!isSame(data, value)) throw assertionError(`expected the result ${inspect(value)}, but got ${inspect(data)}`);
  return data;
}

export function expectResultPartialValue<T>(result: Result<T>, partial: Partial<T>): T {
  const data = expectResultSuccess(result);
  if (!includes(data, partial))
    throw assertionError(`expected a result that includes ${inspect(partial)}, but got ${inspect(data)}`);
  return data;
}

/** As chai compares under hardhat-chai-matchers, which existing suites rely on: 5n equals 5 and "5". */
function isSame(actual: unknown, expected: unknown): boolean {
  const isScalar = (value: unknown): boolean => typeof value === "number" || typeof value === "string";
  if (typeof actual === "bigint" && isScalar(expected)) return expected !== "" && actual == expected;
  return isDeepStrictEqual(actual, expected);
}

function includes(data: unknown, partial: unknown): boolean {
  if (typeof data === "string") return data.includes(String(partial));
  if (Array.isArray(data) && data.some((element) => isSame(element, partial))) return true;
  return (
    isObject(data) && isObject(partial) && Object.entries(partial).every(([key, value]) => isSame(data[key], value))
  );
}

/** The code and message of an error and of its causes: cofhejs hides most behind "An internal error occurred". */
function describe(error: unknown, depth = 0): string {
  if (!isObject(error)) return String(error);
  const own = [error.code, error.message].filter((part) => part !== undefined).join(": ");
  return error.cause === undefined || depth > 4 ? own : `${own}, caused by ${describe(error.cause, depth + 1)}`;
}

function requireResult(result: unknown): void {
  if (!isObject(result) || typeof result.success !== "boolean")
    throw assertionError(`expected a cofhejs result, but got ${show(result)}`);
}
