const { expect } = require("chai");
const os = require("node:os");
const { findingsJson } = require("../../dist/check/report/findings-json");
const { page } = require("../../dist/check/report/page/page");
const { sarif } = require("../../dist/check/report/sarif");
const { formatReport } = require("../../dist/check/report/terminal");
const { etherText } = require("../../dist/check/model/words");
const { Progress } = require("../../dist/check/model/progress");
const { reportWith } = require("../support/reports");

const FOR_PEOPLE = {
  "the terminal": formatReport,
  SARIF: (report) => sarif(report, os.tmpdir()),
  "the page": (report) => page(report, new Progress()),
};

describe("the checker's outputs", () => {
  for (const [name, write] of Object.entries({ ...FOR_PEOPLE, "findings.json": findingsJson })) {
    it(`give each shared note once in ${name}`, () => {
      const text = write(
        reportWith([{}, { note: "Use one amount." }, { note: "Widen." }, { note: "Use one amount." }]),
      );
      expect([text.split("Use one amount."), text.split("Widen.")].map(({ length }) => length)).to.deep.equal([2, 2]);
    });
  }

  it("lead from a later finding to its note, which stays text", () => {
    const report = reportWith([{}, { note: "<i>One</i>" }, { note: "Two" }, { note: "<i>One</i>" }]);
    expect(formatReport(report)).to.match(/A.sol:4 [^]*Note: {2}as for A.sol:2, above/);
    expect(page(report, new Progress()))
      .to.include('As for <a href="#finding-2">A.sol:2</a>')
      .and.include("&lt;i&gt;One");
    const { findings, notes } = JSON.parse(findingsJson(report));
    expect(findings.map(({ note }) => notes[note])).to.deep.equal([undefined, "<i>One</i>", "Two", "<i>One</i>"]);
  });

  for (const [name, write] of Object.entries(FOR_PEOPLE)) {
    it(`offer no line to write in ${name} where there is none`, () => {
      expect(write(reportWith([{}]))).to.include("Write");
      expect(write(reportWith([{ fix: "" }]))).not.to.include("Write");
    });
  }

  it("join two groups when a later finding has the cause of each, but not across severities", () => {
    const causes = [["a"], [], ["b"], ["a", "b"], ["b"], ["a"]];
    const report = reportWith(causes.map((each, index) => ({ grounds: { causes: each, isHarmful: index === 5 } })));
    expect(report.groups.map((group) => group.map(({ line }) => line))).to.deep.equal([[6], [1, 3, 4, 5], [2]]);
  });

  it("keep the SARIF fingerprints of equal lines when a severity changes", () => {
    const byLine = (isHarmful) =>
      JSON.parse(sarif(reportWith([{}, { grounds: { causes: [], isHarmful } }]), os.tmpdir()))
        .runs[0].results.map((each) => [each.locations[0].physicalLocation.region.startLine, each.partialFingerprints])
        .sort();
    expect(byLine(true)).to.deep.equal(byLine(false));
  });

  it("write findings.json as its sample with severities has it", () => {
    const sample = require("../formats/findings-v1-severity.json");
    const call = { sender: "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266", function: "Cash.burn" };
    const input = { handle: String((1n << 255n) | 0x500n), value: "51", was: "10", line: "contracts/Cash.sol:29" };
    const burnsMore = {
      start: { kind: "transaction" },
      steps: [call],
      changes: [{ kind: "input", ...input, ...call }],
    };
    const grounds = [{ isHarmful: true }, { isUnused: true }];
    const given = sample.findings.map(
      ({ severity: _severity, lowBecause: _why, note, witness, ...finding }, index) => ({
        ...finding,
        witness: witness && burnsMore,
        note: sample.notes[note],
        grounds: { ...grounds[index], causes: [] },
      }),
    );
    expect(JSON.parse(findingsJson(reportWith(given)))).to.deep.equal({ ...sample, toReview: [] });
  });

  it("show ether as ether, and a speck of it in wei", () => {
    expect([10n ** 18n, 15n * 10n ** 17n, 10n ** 9n, 43n].map(etherText)).to.deep.equal([
      "1 ether",
      "1.5 ether",
      "0.000000001 ether",
      "43 wei",
    ]);
  });
});
