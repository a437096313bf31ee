// The entry under `require`. entry/index.mjs is the one under `import`, and adds Hardhat 3's plugin.
import "./hardhat2/type-extensions";
import { IS_HARDHAT_2 } from "./runtime/project/hardhat-version";
import { PLUGIN_ID, standInFor } from "./runtime/project/import-forms";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- it must be done before the config file goes on
if (IS_HARDHAT_2) require("./hardhat2");
// For `plugins: [require("hardhat-cofhe")]`.
else Object.setPrototypeOf(exports, standInFor(PLUGIN_ID));

export * from "./hardhat2/exports";
export * from "./runtime/public";

/** Hardhat 3's plugin is the default export under `import` only. Hardhat 2 needs none: `import "hardhat-cofhe"`. */
export default standInFor(PLUGIN_ID) as unknown;
