import type { HandleLike } from "../protocol/handle";
import type { Host } from "./host";
import type { Verdict } from "./matcher-checks";
import { loadFile, resolveInProject } from "./project-packages";

interface Assertion {
  _obj: unknown;
  assert(passed: boolean, message: string, negatedMessage: string, expected?: string, actual?: string): void;
}

interface Chai {
  Assertion: { addMethod(name: string, method: (this: Assertion, argument: never) => unknown): void };
}

type Checks = typeof import("./matcher-checks");

/** Adds the matchers to the project's chai, if it has one. */
export function registerMatchers(host: Host): void {
  const chai = loadChai(host.root);
  const add = <Argument>(
    name: string,
    check: (checks: Checks, subject: unknown, argument: Argument, errorArgs?: unknown[]) => Promise<Verdict>,
    takesArgs = false,
  ): void =>
    chai?.Assertion.addMethod(name, function (argument: Argument) {
      // The subject may reject before the checks are loaded, and they handle that.
      const subject = Promise.resolve(this._obj);
      subject.catch(() => undefined);
      let errorArgs: unknown[] | undefined;
      if (takesArgs) Object.assign(this, { withArgs: (...args: unknown[]) => ((errorArgs = args), this) });
      const outcome = import("./matcher-checks")
        .then((checks) => check(checks, subject, argument, errorArgs))
        .then(({ passed, message, negatedMessage, expected, actual }) =>
          this.assert(passed, message, negatedMessage, expected, actual),
        );
      return Object.assign(this, { then: outcome.then.bind(outcome), catch: outcome.catch.bind(outcome) });
    });

  add("decryptTo", (checks, handle, value: never) => checks.decryptTo(host, handle as HandleLike, value));
  add("allowedFor", (checks, handle, account) => checks.allowedFor(host, handle as HandleLike, account));
  add(
    "revertedWithCofheError",
    (checks, transaction, name: string, errorArgs) => checks.revertedWithCofheError(host, transaction, name, errorArgs),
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
