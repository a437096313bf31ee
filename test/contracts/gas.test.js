const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { callGas, extremesByKind, NETWORK_WORKLOADS, workloadGas } = require("../support/gas");
const { resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");

const SNAPSHOT = path.join(__dirname, "../gas-snapshot.json");

describe("gas", () => {
  let logsOff, logsOn, calls;

  before(async () => {
    logsOff = await workloadGas({ logs: false });
    logsOn = await workloadGas({ logs: true });
    calls = await callGas();
  });

  it("is within 15% of the network's for each workload, and never below", () => {
    for (const [name, network] of Object.entries(NETWORK_WORKLOADS))
      expect(logsOff[name] / network, name).to.be.within(1, 1.15);
  });

  it("at most doubles with logs on", () => {
    for (const name of Object.keys(logsOff)) expect(logsOn[name] / logsOff[name], name).to.be.within(1, 2);
  });

  it("reads low for no recorded call", () => {
    expect(calls.filter(({ mock, network }) => mock < network)).to.deep.equal([]);
  });

  it("costs an operation that an earlier transaction made as much as the network does", async () => {
    await resetWithCallers();
    const [a, b] = [trivial(4, 7), trivial(4, 9)];
    const transaction = [a, b, task("add", 4, [a.handle, b.handle]), task("not", 4, [a.handle])];
    await runCalls(transaction);
    const repeated = await runCalls(transaction);
    // The same calls in the recordings.
    [43_930, 23_930, 25_019, 21_798].forEach((network, index) =>
      expect(repeated[index].gas / network).to.be.within(1, 1.03),
    );
  });

  it("matches the snapshot (UPDATE_SNAPSHOT=1 npm test rewrites it)", () => {
    const current = { logsOff, logsOn, lowestAndHighestByCall: extremesByKind(calls) };
    if (process.env.UPDATE_SNAPSHOT) fs.writeFileSync(SNAPSHOT, `${JSON.stringify(current, null, 2)}\n`);
    expect(current).to.deep.equal(JSON.parse(fs.readFileSync(SNAPSHOT, "utf8")));
  });
});
