import { TASK_COMPILE, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { task, types } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type { Provider } from "../../mocks/rpc";
import { mocksProvider } from "../../runtime/networks/development-chains";
import { reportingErrors } from "../../runtime/plugin-error";
import { isOnThrowawayChain, printAncestry, printTrace } from "../../runtime/tasks/actions";
import { TASK_COFHE_CHECK, TASK_COFHE_EXPLAIN, TASK_COFHE_TRACE } from "../../runtime/tasks/names";
import type { CheckArguments } from "../../runtime/tasks/check";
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
  .addOptionalVariadicPositionalParam("testFiles", "The files or folders to test. Default: all", [])
  .addOptionalParam("grep", "Run only the tests that match this text or regular expression")
  .addOptionalParam("out", "The report's folder. Default: cofhe-report")
  .addFlag("parallel", "Run the tests in parallel")
  .addOptionalParam("failOn", "The least severity that fails the run: high, medium, low or review. Default: low")
  .addOptionalParam("baseline", "Fail only for findings that this file does not have")
  .addFlag("updateBaseline", "Write this run's findings to the file of --baseline")
  .addFlag("strict", "Fail too if a transaction was not checked, or if none was")
  .addOptionalParam("expectAccess", "Fail if who may read what differs from this copy of access.txt")
  .addFlag("explore", "Also try other inputs, handles and decryptions than the tests' own")
  .addOptionalParam("exploreSeconds", "The most time that --explore may add. Default: 60", undefined, types.float)
  .addOptionalParam("seed", "The seed of --explore's random calls. Default: 1")
  .addOptionalParam("calls", "The random calls that --explore makes for each function. Default: 40")
  .addOptionalParam("workers", "The threads that make --explore's calls. Default: one for each core")
  .setAction(async (args: CheckArguments & { parallel: boolean }, hre) => {
    const { grep, parallel } = args;
    const { checkProject, isEsmProject, withCheckHooks } = await import("../../runtime/tasks/check");
    const { mocha, paths } = hre.config;
    // Hardhat 2 loads TypeScript only for a config that is written in it.
    const extensions = /\.c?ts$/i.test(paths.configFile) ? /\.[cm]?[jt]s$/i : /\.[cm]?js$/i;
    await checkProject(hostOf(hre), args, {
      isTest: (file) => extensions.test(file),
      testFolders: [paths.tests],
      testStyle: !("ethers" in hre) ? undefined : isEsmProject(paths.root) ? "hardhat2-esm" : "hardhat2",
      compile: () => hre.run(TASK_COMPILE, { quiet: true }),
      async test(testFiles) {
        hre.config.mocha = withCheckHooks({ ...mocha, parallel: parallel || mocha.parallel });
        const failures = await hre
          .run(TASK_TEST, { testFiles, grep, parallel, noCompile: true })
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
