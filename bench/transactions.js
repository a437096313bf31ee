const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row, target } = require("./table");

const WORKLOADS = {
  settle: "`Auction.settle(seed, 10)`",
  transfer: "`Ledger.transfer`",
  increment: "`Tally.increment`",
};
const ROUND_TRIPS = { batchInput: "`externalEuint32`", structInput: "`InEuint32`" };

function printTransactions(project) {
  project.hardhat("storing", "compile");
  const { floor, storing, ours } = inTurns(9, ["floor", "storing", "ours"], (subject) =>
    project.worker(subject, "workloads"),
  );
  header("Transaction", "Floor", "Storing floor", "Ours", "Against the storing floor", "Target");
  for (const [field, label] of Object.entries(WORKLOADS))
    row(
      label,
      ms(floor[field]),
      ms(storing[field]),
      ms(ours[field]),
      ...ratioCells(ours[field] / storing[field], 1.25),
    );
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
