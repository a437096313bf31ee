const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { extremesByKind, NETWORK_WORKLOADS, recordedGas, workloadGas } = require("../support/gas");
const { resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");

const SNAPSHOT = path.join(__dirname, "../gas-snapshot.json");

describe("gas", () => {
  let logsOff, logsOn, transactions, calls;

  before(async () => {
    logsOff = await workloadGas({ logs: false });
    logsOn = await workloadGas({ logs: true });
    transactions = await recordedGas();
    calls = transactions.flat().filter(({ ok, to }) => ok && to === undefined);
  });

  it("is within 6% of the network's for each workload, and never below", () => {
    for (const [name, network] of Object.entries(NETWORK_WORKLOADS))
      expect(logsOff[name] / network, name).to.be.within(1, 1.06);
  });

  it("at most doubles with logs on", () => {
    for (const name of Object.keys(logsOff)) expect(logsOn[name] / logsOff[name], name).to.be.within(1, 2);
  });

  it("reads low for no recorded call to the task manager", () => {
    expect(calls.filter(({ mock, network }) => mock < network)).to.deep.equal([]);
  });

  it("is never low and at most 15% high for a transaction with inputs or shares, refused ones included", () => {
    const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);
    const ratios = transactions
      .filter((rows) => rows.some(({ kind }) => /^(batchVerifyInputs|shareCtHash|receiveCtHash)$/.test(kind)))
      .map((rows) => total(rows, "mock") / total(rows, "network"));
    expect(ratios).to.have.length(37);
    for (const [index, ratio] of ratios.entries()) expect(ratio, `transaction ${index}`).to.be.within(1, 1.15);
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
