/** What a matcher found, with a message for each way that it can fail. */
export interface Verdict {
  passed: boolean;
  message: string;
  negatedMessage: string;
  expected?: string;
  actual?: string;
}

/** A failure for a project that may have no chai. Test runners know it by its name. */
export function assertionError(message: string, { cause }: { cause?: unknown } = {}): Error {
  return Object.assign(new Error(message, cause === undefined ? {} : { cause }), { name: "AssertionError" });
}
