const { reportOf } = require("../../dist/check/report/report");
const { Collector } = require("../../dist/check/model/collector");

/** The report of some findings, each given by how it differs from a plain wrap on a line of its own. */
function reportWith(findings) {
  const collector = new Collector();
  findings.forEach(({ grounds = { causes: [] }, ...given }, index) => {
    const place = { file: "A.sol", line: index + 1, contract: "A", function: "f", source: "", region: {} };
    const finding = { rule: "wrapped-value", ...place, message: "It wraps.", fix: "mend();", ...given };
    const key = `${finding.file}:${finding.line}:${finding.rule}`;
    collector.addCandidate({ ...finding, key, grounds, tests: [] });
  });
  return reportOf(collector.results, []);
}

module.exports = { reportWith };
