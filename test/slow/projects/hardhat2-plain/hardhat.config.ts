import "@nomicfoundation/hardhat-viem";
import "hardhat-cofhe";
import "hardhat-cofhe/solcjs";
import type { HardhatUserConfig } from "hardhat/config";

const config: HardhatUserConfig = { solidity: { version: "0.8.28", settings: { evmVersion: "cancun" } } };

export default config;
