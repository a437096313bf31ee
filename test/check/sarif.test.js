const { expect } = require("chai");
const os = require("node:os");
const { lineHash } = require("../../dist/check/report/line-hash");
const { sarif } = require("../../dist/check/report/sarif");
const { reportWith } = require("../support/reports");

describe("SARIF", () => {
  function written(fix) {
    const [{ results }] = JSON.parse(sarif(reportWith([{ fix }]), os.tmpdir())).runs;
    return results[0].message.text.split("Write: ")[1];
  }

  it("leaves brackets and backslashes as they are", () => {
    for (const fix of ["FHE.allowThis(balances[to]);", 'held["a\\n"][list[0]]']) expect(written(fix)).to.equal(fix);
  });

  it("makes no link and no placeholder of a user's text", () => {
    expect(written("hooks[i](0); { x{0} }")).to.equal("hooks[i] (0); {{ x{{0}} }}");
  });

  it("is of a run that succeeded when a test fails, and warns of that", () => {
    const [{ invocations }] = JSON.parse(sarif(reportWith([], { ending: { testsPassed: false } }), os.tmpdir())).runs;
    expect(invocations[0].executionSuccessful).to.equal(true);
    expect(invocations[0].toolExecutionNotifications.map(({ level }) => level)).to.deep.equal(["warning"]);
  });

  it("has our version, and scores each rule by its worst finding", () => {
    const report = reportWith([{}, { grounds: { causes: [], isHarmful: true } }, { rule: "unset-flag" }]);
    const { version, rules } = JSON.parse(sarif(report, os.tmpdir())).runs[0].tool.driver;
    expect(version).to.equal(require("../../package.json").version);
    expect(["wrapped-value", "unset-flag"].map((rule) => rules.find(({ id }) => id === rule).properties)).to.deep.equal(
      ["8.0", "5.5"].map((score) => ({ tags: ["security"], "security-severity": score })),
    );
  });

  it("hashes a line as GitHub's upload action does, however the file is spaced", () => {
    for (const text of ["contract A {\n  euint8 é;\n}\n", "contract A{\r\n\teuint8 é ;\r\n}\r\n"])
      expect([1, 2].map((line) => lineHash(text, line))).to.deep.equal(["1b9e82ee7094a7e9:1", "35461960827aa545:1"]);
  });

  it("tells equal lines apart by their rank", () => {
    const text = "FHE.allowThis(total);\n".repeat(9);
    expect(lineHash(text, 3)).to.equal(lineHash(text, 1).replace(":1", ":3"));
  });
});
