import { expect } from "chai";
import { network } from "hardhat";

it("starts the chain", async () => {
  const { provider } = await network.create();
  expect(await provider.request({ method: "eth_blockNumber" })).to.equal("0x0");
});
