const fs = require("node:fs");

const SOURCE = fs.readFileSync(require.resolve("../solidity/severity/Severities.sol"), "utf8");

/** `line severity rule` for each comment that marks a bug in Severities.sol. */
const markedSeverities = () =>
  SOURCE.split("\n")
    .flatMap((text, index) =>
      (/(?<=; \/\/ )(high|medium|low) .*/.exec(text)?.[0].split(", ") ?? []).map((mark) => `${index + 1} ${mark}`),
    )
    .sort();

/** The same, for what findings.json holds. */
const reportedSeverities = ({ findings }) =>
  findings.map(({ line, severity, rule }) => `${line} ${severity} ${rule}`).sort();

module.exports = { markedSeverities, reportedSeverities };
