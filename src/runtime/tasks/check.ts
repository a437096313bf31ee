import { existsSync } from "node:fs";
import path from "node:path";
import { mochaHooks } from "../../check/run/mocha-hooks";
import { type CheckFlags, type CheckSteps, runCheck } from "../../check/run/run";
import { quote } from "../../protocol/text";
import { CHECK_RUN_VARIABLE } from "../config";
import type { Host } from "../host";
import { mayBeDevelopmentChain } from "../networks/development-chains";
import { pluginError, reportingErrors } from "../plugin-error";
import { loadFile } from "../project/packages";
import { outputTaken } from "./output";

export { followNodeTests } from "../../check/run/node-test-hooks";

export type CheckArguments = Partial<CheckFlags>;

interface MochaOptions {
  parallel?: boolean;
  require?: string[];
  rootHooks?: object;
}

/** `cofhe:check`. It sets the exit code. */
export function checkProject(
  host: Pick<Host, "root" | "artifacts" | "network">,
  args: CheckArguments,
  steps: Omit<CheckSteps, "test"> & { test(files: string[]): Promise<boolean> },
): Promise<void> {
  return reportingErrors(async () => {
    if (!mayBeDevelopmentChain(host.network)) {
      throw pluginError(
        `cofhe:check needs the mocks, and ${quote(host.network.name)} is not a development chain. Leave --network out.`,
      );
    }
    const out = args.out ?? path.relative(process.cwd(), path.join(host.root, "cofhe-report"));
    process.on("exit", failUnfinished);
    const isClean = await runCheck(
      host,
      { ...args, out },
      {
        ...steps,
        test(files, exchange) {
          process.env[CHECK_RUN_VARIABLE] = exchange;
          return steps.test(files).finally(() => delete process.env[CHECK_RUN_VARIABLE]);
        },
      },
    ).finally(() => process.off("exit", failUnfinished));
    process.exitCode = isClean ? 0 : 1;
    await outputTaken();
  });
}

/** Whether Node takes the `.js` files in a folder for ES modules. */
export function isEsmProject(folder: string): boolean {
  const manifest = path.join(folder, "package.json");
  if (existsSync(manifest)) return loadFile<{ type?: string }>(manifest).type === "module";
  return folder !== path.dirname(folder) && isEsmProject(path.dirname(folder));
}

function failUnfinished(code: number): void {
  console.error(
    "\ncofhe:check ended before its report was written. A test may have called process.exit, " +
      "or waited for something that never happens.",
  );
  process.exitCode = code || 1;
}

/** Mocha's options, with the hooks that tell the checker which test is running. */
export function withCheckHooks<Options extends MochaOptions>(options: Options): Options {
  if (options.parallel)
    return { ...options, require: [...(options.require ?? []), require.resolve("../../check/run/mocha-hooks")] };
  const own: Record<string, unknown> = { ...options.rootHooks };
  for (const [name, hook] of Object.entries(mochaHooks)) own[name] = [hook, own[name] ?? []].flat();
  return { ...options, rootHooks: own };
}
