const hre = require("hardhat");

require("./untested-calls")(globalThis, () => ({
  ethers: hre.ethers,
  cofhe: hre.cofhe,
  provider: hre.network.provider,
}));
