import "@nomicfoundation/hardhat-chai-matchers";
import "hardhat-cofhe";
import "hardhat-cofhe/solcjs";
import type { HardhatUserConfig } from "hardhat/config";

// For `npm run chain` and the tests. The mocks themselves are compiled by scripts/build.js.
const config: HardhatUserConfig = {
  solidity: { version: "0.8.28", settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } } },
  paths: { sources: "test/solidity" },
};

export default config;
