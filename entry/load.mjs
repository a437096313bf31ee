import { createRequire } from "node:module";

// Quicker than `import`, which under Hardhat 3 passes each file through a TypeScript loader.
const require = createRequire(import.meta.url);

/** On Hardhat 3, the plugin that `name` in `file` makes. On Hardhat 2, the CommonJS entry, whose loading does the work. */
export async function defaultExport(entry, file, name) {
  if (require("../dist/runtime/project/hardhat-version.js").IS_HARDHAT_2) return require(entry);
  const [config, plugins] = await Promise.all([import("hardhat/config"), import("hardhat/plugins")]);
  return require(file)[name]({ ...config, ...plugins });
}
