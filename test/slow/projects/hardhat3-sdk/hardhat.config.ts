import hardhatViem from "@nomicfoundation/hardhat-viem";
import cofhePlugin from "hardhat-cofhe";
import solcjs from "hardhat-cofhe/solcjs";
import { defineConfig } from "hardhat/config";

// As written for @cofhe/hardhat-3-plugin, but for the import.
export default defineConfig({
  plugins: [cofhePlugin, hardhatViem, solcjs],
  solidity: { version: "0.8.28", settings: { evmVersion: "cancun" } },
  cofhe: { logMocks: false, gasWarning: false, mocksDeployVerbosity: "" },
});
