import type { HandleLike } from "../../protocol/handle";
import type { Host } from "../host";
import { loadFile, resolveInProject } from "../project/packages";
import type { Verdict } from "./verdict";

interface Assertion {
  _obj: unknown;
  assert(passed: boolean, message: string, negatedMessage: string, expected?: string, actual?: string): void;
}

interface Chai {
  Assertion: {
    addMethod(name: string, method: (this: Assertion, ...args: never) => unknown): void;
  };
}

type Checks = typeof import("./checks");

/** Adds the matchers to the project's chai, if it has one. `hostFor` gets a matcher's second argument. */
export function registerMatchers(root: string, hostFor: (connection: unknown) => Host): void {
  const chai = loadChai(root);
  const add = <Args extends unknown[]>(
    name: string,
    check: (checks: Checks, host: Host, subject: unknown, args: Args, errorArgs?: unknown[]) => Promise<Verdict>,
    takesArgs = false,
  ): void =>
    chai?.Assertion.addMethod(name, function (...args: Args) {
      const subject = Promise.resolve(this._obj);
      let errorArgs: unknown[] | undefined;
      if (takesArgs) Object.assign(this, { withArgs: (...given: unknown[]) => ((errorArgs = given), this) });
      const outcome = Promise.all([import("./checks"), subject.catch(() => undefined)])
        // The subject has settled, so the chain that gave it is the one in use.
        .then(([checks]) => check(checks, hostFor(args[1]), subject, args, errorArgs))
        .then(({ passed, message, negatedMessage, expected, actual }) =>
          this.assert(passed, message, negatedMessage, expected, actual),
        );
      return Object.assign(this, { then: outcome.then.bind(outcome), catch: outcome.catch.bind(outcome) });
    });

  add("decryptTo", (checks, host, handle, [value]: [never]) => checks.decryptTo(host, handle as HandleLike, value));
  add("allowedFor", (checks, host, handle, accounts) => checks.allowedFor(host, handle as HandleLike, accounts));
  add("secretFrom", (checks, host, handle, accounts) => checks.secretFrom(host, handle as HandleLike, accounts));
  add(
    "revertedWithCofheError",
    (checks, host, transaction, [name]: [string], errorArgs) =>
      checks.revertedWithCofheError(host, transaction, name, errorArgs),
    true,
  );
}

function loadChai(root: string): Chai | undefined {
  const file = resolveInProject(root, "chai");
  try {
    return file === undefined ? undefined : loadFile<Chai>(file);
  } catch (error) {
    // chai 5 and later, on a Node that cannot require it. The project's other tests must still run.
    if ((error as NodeJS.ErrnoException).code === "ERR_REQUIRE_ESM") return undefined;
    throw error;
  }
}
