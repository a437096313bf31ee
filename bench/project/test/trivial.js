const assert = require("node:assert");
const { network } = require("hardhat");

// It asks the chain something, so that the time includes starting it and installing the mocks.
it("reaches the chain", async () => assert.equal(await network.provider.send("eth_chainId"), "0x7a69"));
