import { defaultExport } from "./load.mjs";

export * from "../dist/index.js";
export default await defaultExport("../dist/index.js", "../dist/hardhat3/plugin.js", "createPlugin");
