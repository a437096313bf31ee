import path from "node:path";
import { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import type { SolcBuild } from "hardhat/types";
import { pluginError } from "../runtime/plugin-error";
import { loadFile, resolveInProject } from "../runtime/project-packages";

// Compiles with the project's npm `solc` and downloads nothing. Further versions go under aliases: `solc-0.8.25`.
subtask(
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  async ({ solcVersion }: { solcVersion: string }, { config }): Promise<SolcBuild> => {
    const installed: string[] = [];
    for (const name of [`solc-${solcVersion}`, "solc"]) {
      const manifest = resolveInProject(config.paths.root, `${name}/package.json`);
      if (manifest === undefined) continue;
      const [version] = loadFile<{ version: string }>(manifest).version.split("-");
      installed.push(version);
      if (version !== solcVersion) continue;
      const compilerPath = path.join(path.dirname(manifest), "soljson.js");
      // Explorers want the commit as well, and it is in the compiler's own version string.
      const compiler = loadFile<{ version(): string }>(path.join(path.dirname(manifest), "index.js"));
      return { compilerPath, isSolcJs: true, version, longVersion: compiler.version().replace(/\.Emscripten.*/, "") };
    }
    throw pluginError(
      `The config asks for Solidity ${solcVersion}, and the project has ${installed.length > 0 ? `solc ${installed.join(" and ")}` : "no solc"}. ` +
        `Install it: npm install --save-dev --save-exact solc@${solcVersion} ` +
        `(or, beside another version, solc-${solcVersion}@npm:solc@${solcVersion})`,
    );
  },
);
