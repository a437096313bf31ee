import { defaultExport } from "./load.mjs";

export default await defaultExport("../dist/solcjs.js", "../dist/hardhat3/solcjs.js", "createSolcjsPlugin");
