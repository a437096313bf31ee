import path from "node:path";
import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_RUN_SOLCJS,
} from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import { HardhatPluginError } from "hardhat/plugins";
import type { SolcBuild } from "hardhat/types";
import { usePluginErrors } from "../runtime/plugin-error";
import { loadFile } from "../runtime/project/packages";
import {
  compileInPieces,
  type CompilerInput,
  isTooLargeForSolcjs,
  requireSoljson,
} from "../runtime/project/solc-package";

usePluginErrors(HardhatPluginError);

subtask(
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  async ({ solcVersion: version }: { solcVersion: string }, { config }): Promise<SolcBuild> => {
    const compilerPath = requireSoljson(config.paths.root, version);
    // Explorers want the commit as well, and it is in the compiler's own version string.
    const compiler = loadFile<{ version(): string }>(path.join(path.dirname(compilerPath), "index.js"));
    return { compilerPath, isSolcJs: true, version, longVersion: compiler.version().replace(/\.Emscripten.*/, "") };
  },
);

subtask(TASK_COMPILE_SOLIDITY_RUN_SOLCJS, async (args: { input: CompilerInput; solcJsPath: string }, _, runSuper) =>
  isTooLargeForSolcjs(args.input) ? compileInPieces(args.solcJsPath, args.input) : runSuper(args),
);
