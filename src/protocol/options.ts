import { CofheError } from "./cofhe-error";
import { isPlainObject } from "./records";
import { quote, show } from "./text";

/** A misspelt or misplaced option would otherwise be ignored, and the call would do something else. */
export function requireOptions(call: string, options: unknown, names: string[]): void {
  const unknown = isPlainObject(options) ? Object.keys(options).find((key) => !names.includes(key)) : undefined;
  if (isPlainObject(options) && unknown === undefined) return;
  const found = unknown === undefined ? show(options) : `the key ${quote(unknown)}`;
  throw new CofheError("InvalidArguments", `${call} takes the options { ${names.join(", ")} }, and got ${found}.`);
}
