const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { subtask } = require("hardhat/config");

const subject = process.env.BENCH_SUBJECT;

// The floor has no plugin at all, except that it needs ethers to send transactions.
// "released" is the storing floor under the plugin, which frees Hardhat's traces.
if (subject === "ours" || subject === "released") require("hardhat-cofhe");
if (process.env.BENCH_WORKER) require("@nomicfoundation/hardhat-ethers");

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async ({ solcVersion: version }) => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

module.exports = {
  solidity: { version: "0.8.28", settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } } },
  paths: { cache: `cache/${subject}`, artifacts: `artifacts/${subject}` },
};
