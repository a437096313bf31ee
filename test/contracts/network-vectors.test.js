const { expect } = require("chai");
const scenarios = require("../network-vectors.json");
const { resetWithCallers, runCalls } = require("../support/task-manager");

describe("calls recorded on the network's contracts", () => {
  beforeEach(resetWithCallers);

  for (const { name, txs } of scenarios) {
    it(name, async () => {
      const comparable = ({ ok, data, error, events }) => ({ ok, data, error, events });
      for (const calls of txs) expect((await runCalls(calls)).map(comparable)).to.deep.equal(calls.map(comparable));
    });
  }
});
