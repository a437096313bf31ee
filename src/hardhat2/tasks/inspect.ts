import { TASK_COMPILE, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { task, types } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type { Provider } from "../../mocks/rpc";
import { mocksProvider } from "../../runtime/networks/development-chains";
import { reportingErrors } from "../../runtime/plugin-error";
import { isOnThrowawayChain, printAncestry, printTrace } from "../../runtime/tasks/actions";
import { TASK_COFHE_CHECK, TASK_COFHE_EXPLAIN, TASK_COFHE_TRACE } from "../../runtime/tasks/names";
import { hostOf } from "../host";

task(TASK_COFHE_TRACE, "Lists the FHE operations of a transaction on a running node")
  .addPositionalParam("hash", "The transaction's hash")
  .addFlag("json", "Print JSON")
  .setAction(async (args, hre) => printTrace(hre.config.paths, await runningNode(hre, TASK_COFHE_TRACE), args));

task(TASK_COFHE_EXPLAIN, "Shows the FHE operations behind a handle on a running node")
  .addPositionalParam("handle", "The handle, in hex or decimal")
  .addOptionalParam("depth", "How many levels of operands to show", undefined, types.int)
  .addFlag("json", "Print JSON")
  .setAction(async (args, hre) => printAncestry(hre.config.paths, await runningNode(hre, TASK_COFHE_EXPLAIN), args));

task(TASK_COFHE_CHECK, "Runs the tests, and reports the FHE bugs that they pass over")
  .addOptionalVariadicPositionalParam("testFiles", "The files to test. Default: all", [])
  .addOptionalParam("grep", "Run only the tests that match this text or regular expression")
  .addOptionalParam("out", "The report's folder. Default: cofhe-report")
  .addFlag("parallel", "Run the tests in parallel")
  .setAction(async ({ out, ...testOptions }: { out?: string; parallel: boolean }, hre) => {
    const { checkProject, withCheckHooks } = await import("../../runtime/tasks/check");
    const { mocha } = hre.config;
    await checkProject(hostOf(hre), out, {
      compile: () => hre.run(TASK_COMPILE, { quiet: true }),
      async test() {
        hre.config.mocha = withCheckHooks({ ...mocha, parallel: testOptions.parallel || mocha.parallel });
        const failures = await hre
          .run(TASK_TEST, { ...testOptions, noCompile: true })
          .finally(() => (hre.config.mocha = mocha));
        // Another plugin's test task may give no count, but Hardhat's own has set the exit code by then.
        return !failures && !process.exitCode;
      },
    });
  });

/** A command's own in-process chain is empty, so with no --network it looks at `localhost`. */
async function runningNode(hre: HardhatRuntimeEnvironment, name: string): Promise<Provider> {
  const host = hostOf(hre);
  if (!isOnThrowawayChain(host, name) || hre.hardhatArguments.network !== undefined)
    return reportingErrors(async () => mocksProvider(host));
  // Hardhat 2 has no public way to a network other than the one in use.
  const { createProvider } = await import("hardhat/internal/core/providers/construction");
  return createProvider(hre.config, "localhost");
}
