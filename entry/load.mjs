import { createRequire } from "node:module";

// Quicker than `import`, which under Hardhat 3 passes each file through a TypeScript loader.
const require = createRequire(import.meta.url);

/** On Hardhat 3, the plugin that `name` in `file` makes. Elsewhere the CommonJS entry, which does the work. */
export async function defaultExport(entry, file, name) {
  const { HAS_HARDHAT, IS_HARDHAT_2 } = require("../dist/runtime/project/hardhat-version.js");
  if (IS_HARDHAT_2 || !HAS_HARDHAT) return require(entry);
  const [config, plugins] = await Promise.all([import("hardhat/config"), import("hardhat/plugins")]);
  return require(file)[name]({ ...config, ...plugins });
}
