// Compiles with the project's npm `solc`, and downloads nothing. entry/solcjs.mjs adds Hardhat 3's plugin.
import { IS_HARDHAT_2 } from "./runtime/project/hardhat-version";
import { SOLCJS_ID, standInFor } from "./runtime/project/import-forms";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- it must be done before the config file goes on
if (IS_HARDHAT_2) require("./hardhat2/solcjs");

export default standInFor(SOLCJS_ID) as unknown;
