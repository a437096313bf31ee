const { expect } = require("chai");
const hre = require("hardhat");
const { captureOutput } = require("../support/output");
const { comparable, RECORDINGS } = require("../support/recordings");
const { resetWithCallers, runCalls } = require("../support/task-manager");

for (const [release, scenarios] of Object.entries(RECORDINGS)) {
  describe(`calls recorded on the network's contracts ${release}`, () => {
    for (const { name, txs } of scenarios) {
      const replay = async () => {
        for (const calls of txs) expect((await runCalls(calls)).map(comparable)).to.deep.equal(calls.map(comparable));
      };
      it(`${name}, with logs off and on`, async () => {
        await resetWithCallers();
        await replay();
        await resetWithCallers();
        const { error } = await captureOutput(() => hre.cofhe.mocks.withLogs(name, replay));
        if (error) throw error;
      });
    }
  });
}
