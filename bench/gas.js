const { header, row, target, times } = require("./table");

/** Gas is deterministic, and `npm test` holds the snapshot to the mocks. */
function printGas() {
  const { logsOff, logsOn } = require("../test/gas-snapshot.json");
  header("Gas", "Network v0.2.0", "Ours", "Difference", "Logs on against off", "Targets");
  for (const [name, network] of Object.entries(require("../test/network-workloads.json"))) {
    const [excess, logs] = [logsOff[name] / network - 1, logsOn[name] / logsOff[name]];
    row(
      `\`${name}\``,
      ...[network, logsOff[name]].map((gas) => gas.toLocaleString("en")),
      `${excess < 0 ? "" : "+"}${(excess * 100).toFixed(2)}%`,
      times(logs),
      target("0 to +6%, and ≤ 2×", excess >= 0 && excess <= 0.06 && logs <= 2),
    );
  }
}

module.exports = { printGas };
