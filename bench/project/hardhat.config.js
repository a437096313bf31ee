const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { subtask } = require("hardhat/config");

const subject = process.env.BENCH_SUBJECT;

// The floor has no plugin at all, except that it needs ethers to send transactions.
if (subject === "ours") require("hardhat-cofhe");
if (subject === "existing" || process.env.BENCH_WORKER) require("@nomicfoundation/hardhat-ethers");
if (subject === "existing") require("cofhe-hardhat-plugin");

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async ({ solcVersion: version }) => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

module.exports = {
  solidity: { version: "0.8.28", settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } } },
  // The existing plugin crashes on Osaka, so all three run on Prague.
  networks: { hardhat: { hardfork: "prague" } },
  paths: { cache: `cache/${subject}`, artifacts: `artifacts/${subject}` },
  cofhe: { logMocks: false, gasWarning: false },
};
