const assert = require("node:assert");
const { network } = require("hardhat");

// The first code that runs makes the plugin name the mocks for stack traces.
it("runs code", async () => assert.equal(await network.provider.send("eth_call", [{ data: "0x00" }]), "0x"));
