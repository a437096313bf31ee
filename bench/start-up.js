const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row, target } = require("./table");

function printStartUp(project) {
  const measure = (...args) => inTurns(21, ["floor", "ours"], (subject) => project.hardhat(subject, ...args));
  const timeRow = (label, { floor, ours }) =>
    row(label, ms(floor.ms), ms(ours.ms), ...ratioCells(ours.ms / floor.ms, 1.1));

  header("Start-up on Hardhat 2", "No plugin", "Ours", "Ratio", "Target");
  for (const [label, ...files] of [["`hardhat test`, one test"], ["The same, with a first call", "first-call.js"]]) {
    const test = measure("test", ...files);
    timeRow(label, test);
    const [floor, ours] = [test.floor.megabytes, test.ours.megabytes];
    const sizes = [floor, ours].map((size) => `${size.toFixed(0)} MB`);
    row("Its peak memory", ...sizes, `+${(ours - floor).toFixed(1)} MB`, target("≤ +15 MB", ours - floor <= 15));
  }
  timeRow("`hardhat --help`", measure("--help"));
}

module.exports = { printStartUp };
