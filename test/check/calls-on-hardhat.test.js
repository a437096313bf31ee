const { expect } = require("chai");
const hre = require("hardhat");
const { rpc } = require("../support/chain");
const { makeUpCalls, sendToHardhat } = require("../support/made-up-calls");

const SEED = Number(process.env.CALLS_SEED ?? 7);

const eventsOf = (logs) => logs.map(({ address, topics, data }) => [address.toLowerCase(), ...topics, data]);

describe("made-up calls, sent to Hardhat too", () => {
  after(() => rpc("hardhat_reset"));

  it(`have the same outcomes and events, with seed ${SEED}`, async () => {
    await rpc("hardhat_reset");
    const deploy = async (provider) => {
      for (const name of ["Purse", "Tickets", "Sale"])
        await hre.ethers.deployContract(name, [], await provider.getSigner());
    };
    const { tries } = await makeUpCalls(hre, deploy, { seed: SEED });

    const [succeeded, reverted] = [new Set(), new Set()];
    await sendToHardhat(hre.network.provider, tries, ({ call, ok, output, logs }, receipt, error) => {
      const { title } = call.fn;
      expect([receipt.status === "0x1", error?.data], title).to.deep.equal([ok, output]);
      if (ok) expect(eventsOf(receipt.logs), title).to.deep.equal(eventsOf(logs));
      (ok ? succeeded : reverted).add(title);
    });
    expect([...succeeded]).to.include.members(["Purse.sendFor", "Tickets.leave", "Sale.settle"]);
    expect([...reverted]).to.include.members(["Purse.sendFor", "Sale.list", "Sale.settle"]);
  });
});
