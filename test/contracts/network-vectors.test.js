const { expect } = require("chai");
const hre = require("hardhat");
const scenarios = require("../network-vectors.json");
const { captureOutput } = require("../support/output");
const { resetWithCallers, runCalls } = require("../support/task-manager");

describe("calls recorded on the network's contracts", () => {
  beforeEach(resetWithCallers);

  for (const { name, txs } of scenarios) {
    const replay = async () => {
      const comparable = ({ ok, data, error, events }) => ({ ok, data, error, events });
      for (const calls of txs) expect((await runCalls(calls)).map(comparable)).to.deep.equal(calls.map(comparable));
    };
    it(name, replay);

    // With logs on, no call takes the short cut in QuickTasks.
    it(`${name}, with logs on`, async () => {
      const { error } = await captureOutput(() => hre.cofhe.mocks.withLogs(name, replay));
      if (error) throw error;
    });
  }
});
