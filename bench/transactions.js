const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row, target, times } = require("./table");

const WORKLOADS = {
  settle: "`Auction.settle(seed, 10)`",
  transfer: "`Ledger.transfer`",
  increment: "`Tally.increment`",
};
const ROUND_TRIPS = { batchInput: "`externalEuint32`", structInput: "`InEuint32`" };

function printTransactions(project) {
  for (const subject of ["storing", "released"]) project.hardhat(subject, "compile");
  const { floor, storing, released, ours } = inTurns(9, ["floor", "storing", "released", "ours"], (subject) =>
    project.worker(subject, "workloads"),
  );
  header("Transaction", "Floor", "Storing floor", "Ours", "Against the storing floor", "Target");
  for (const [field, label] of Object.entries(WORKLOADS)) {
    const cells = [floor, storing, ours].map((subject) => ms(subject[field]));
    row(label, ...cells, ...ratioCells(ours[field] / storing[field], 1.25));
  }
  row("Peak memory", ...[floor, storing, ours].map(({ megabytes }) => `${megabytes.toFixed(0)} MB`), "", "");

  const steps = project.worker("ours", "steps");
  header("Transaction", "Storing floor, traces freed", "Ours against it", "Workload's EVM steps", "Mock's");
  for (const [field, label] of Object.entries(WORKLOADS)) {
    const counts = [steps[field].own, steps[field].mock].map((count) => count.toLocaleString("en"));
    row(label, ms(released[field]), times(ours[field] / released[field]), ...counts);
  }

  header("Encrypt, send, unseal", "Time");
  for (const [field, label] of Object.entries(ROUND_TRIPS)) row(label, ms(ours[field]));
}

function printScale(project) {
  header("Each call", "After 1,000 transactions", "After 10,000", "Ratio", "Target");
  const { 1000: few, 10000: many, explain } = project.worker("ours", "scale");
  for (const field of Object.keys(few))
    row(field, ms(few[field]), ms(many[field]), ...ratioCells(many[field] / few[field], 1.3));
  row("explain, 10,000 ancestors", "", ms(explain), "", target("< 1 s", explain < 1000));
}

module.exports = { printScale, printTransactions, WORKLOADS };
