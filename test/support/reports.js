const { reportOf } = require("../../dist/check/report/report");
const { Collector } = require("../../dist/check/model/collector");
const { findingKey } = require("../../dist/check/model/finding");

/** The ending of a run in which all tests passed, with and without `--explore`. */
const WHOLE = { testsPassed: true, isWhole: true, isExplored: false };
const EXPLORED = { ...WHOLE, isExplored: true, made: { count: 1, dropped: 0, ran: {}, stops: {} } };

/**
 * The report of some findings, each given by how it differs from a plain wrap on a line of its own.
 * @param options `open` has the subject and the reason of each thing that was not explored.
 */
function reportWith(findings, { ending, sources = [], open = [] } = {}) {
  const collector = new Collector();
  findings.forEach(({ grounds = { causes: [] }, ...given }, index) => {
    const place = { file: "A.sol", line: index + 1, contract: "A", function: "f", source: "", region: {} };
    const finding = { rule: "wrapped-value", ...place, message: "It wraps.", fix: "mend();", ...given };
    const key = findingKey(finding.rule, finding, finding.review);
    collector.addCandidate({ ...finding, key, grounds, tests: [] });
  });
  for (const [subject, reason] of open) collector.addNotExplored(subject, reason, []);
  return reportOf(collector.results, sources, ending);
}

module.exports = { EXPLORED, reportWith, WHOLE };
