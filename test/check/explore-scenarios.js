const hre = require("hardhat");

require("./happy-paths")(globalThis, () => ({ ethers: hre.ethers, cofhe: hre.cofhe, provider: hre.network.provider }));
