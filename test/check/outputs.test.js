const { expect } = require("chai");
const os = require("node:os");
const { findingsJson } = require("../../dist/check/report/findings-json");
const { page } = require("../../dist/check/report/page/page");
const { sarif } = require("../../dist/check/report/sarif");
const { formatReport } = require("../../dist/check/report/terminal");
const { etherText } = require("../../dist/check/model/words");
const { Progress } = require("../../dist/check/model/progress");
const { compare } = require("../../dist/check/report/baseline");
const { SourceFile } = require("../../dist/sources/source-file");
const { emptyOutline } = require("../../dist/sources/syntax/outline");
const { EXPLORED, reportWith, WHOLE } = require("../support/reports");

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
    expect(JSON.parse(findingsJson(reportWith(given)))).to.deep.equal({
      ...sample,
      toReview: [],
      ignored: [],
      unusedComments: [],
    });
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

describe("known and ignored findings", () => {
  const comment = (line, reason = "a ring") => ({ file: "A.sol", line, rule: "wrapped-value", reason });
  let report;
  before(() => {
    const { updated } = compare(reportWith([{}, { function: "mended" }]), [], "");
    report = reportWith([{}, { function: "g" }, { line: 4, ignoredBy: comment(3, "a <b>ring</b>") }], {
      ending: WHOLE,
    });
    report.baseline = compare(report, updated, "known.json");
  });

  it("are in findings.json as its sample has them", () =>
    expect(JSON.parse(findingsJson(report))).to.deep.equal(require("../formats/findings-v1-baseline.json")));

  it("take one line, or none, in the terminal", () => {
    const text = formatReport(report);
    expect(text.split("It wraps.")).to.have.length(2);
    expect(text)
      .to.include("Known from known.json\n  A.sol:1  wrapped-value  in A.f  [medium]\n\n")
      .and.include("drops them\n  A.sol  wrapped-value  in A.mended  [medium]\n\n")
      .and.include("1 new, 1 ignored by a comment");
  });

  it("have a state, a reason and a fingerprint of their own in SARIF", () => {
    const [{ results }] = JSON.parse(FOR_PEOPLE.SARIF(report)).runs;
    expect(
      results.map((each) => [each.baselineState, each.suppressions.map(({ justification }) => justification)]),
    ).to.deep.equal([
      ["unchanged", []],
      ["new", []],
      ["unchanged", ["a <b>ring</b>"]],
    ]);
    expect(new Set(results.map((each) => each.partialFingerprints["cofheFinding/v1"])).size).to.equal(3);
  });

  it("are marked on the page, where only a new one is unfolded", () => {
    const text = FOR_PEOPLE["the page"](report);
    const cards = [...text.matchAll(/class="card finding" (open)?>.*>(known|new)</g)];
    expect(cards.map(([, open, tag]) => [open, tag])).to.deep.equal([
      [undefined, "known"],
      ["open", "new"],
    ]);
    expect(text).to.include("a &lt;b&gt;ring").and.include("No longer found");
  });

  describe("a comment", () => {
    const text = `${"// cofhe-ignore wrapped-value: a ring\nadd();\n".repeat(5)}`;
    const start = text.lastIndexOf("add");
    const functions = [{ start, end: text.length, name: "neverRun", usesFhe: true }];
    const sources = [new SourceFile("A.sol", "project", text, { ...emptyOutline(), functions })];
    const findings = [
      { line: 2, ignoredBy: comment(1) },
      { line: 20, ignoredInHelper: comment(3) },
    ];
    const open = [["The cofhe-ignore comment at A.sol:5", "the solver gave up"]];

    it("is unused if it silences no finding and no open question, in a function that ran", () => {
      const whole = reportWith(findings, { ending: EXPLORED, sources, open });
      expect([whole.unusedComments, whole.notExplored]).to.deep.equal([[comment(7)], []]);
      expect(whole.ignored.map(({ ignoredBy }) => ignoredBy.line)).to.deep.equal([1, 3]);
      for (const write of Object.values(FOR_PEOPLE))
        expect(write(whole)).to.include("cofhe-ignore wrapped-value silences nothing");
    });

    it("is not called unused by a run that could have missed its finding", () => {
      for (const ending of [WHOLE, { ...EXPLORED, isWhole: false }, { ...EXPLORED, testsPassed: false }])
        expect(reportWith([], { ending, sources }).unusedComments).to.deep.equal([]);
    });
  });
});

describe("the page", () => {
  const pageOf = (...args) => page(reportWith(...args), new Progress());

  it("says of a finding why it has its severity, what follows from it, and where its line goes", () => {
    const text = pageOf([
      { rule: "open-secret", fix: "require(a);", grounds: { causes: [], isHarmful: true } },
      { rule: "stored-without-access", fix: "grant();" },
      { message: "The line below goes in place of this statement." },
    ]);
    expect(text.match(/(?<=class="fix">).*?(?=<\/dd>)/g)).to.deep.equal([
      "require(a);</code> before this statement",
      "grant();</code> after this statement",
      "mend();</code>",
    ]);
    expect(text)
      .to.include("Why high</dt><dd>any account can")
      .and.include("Why medium</dt><dd>it was not seen to move value")
      .and.include("a stored value cannot be used again")
      .and.include("// cofhe-ignore open-secret: &lt;reason&gt;");
  });

  it("links what is left open to its lines, in their order, and says where nothing is", () => {
    const file = "my <files>/A.sol";
    const sources = [new SourceFile(file, "project", "\n".repeat(10), emptyOutline())];
    const open = [10, 9].map((line) => [`wrapped-value at ${file}:${line}`, "it gave up"]);
    const text = pageOf([{ file }], { ending: EXPLORED, sources, open });
    expect(text.match(/(?<=wrapped-value at <a class="place" href=").*?(?=<\/a>)/g)).to.deep.equal(
      [9, 10].map((line) => `#source-1-${line}">my &lt;files&gt;/A.sol:${line}`),
    );
    expect(text).to.include('Not checked</h2><p class="quiet">None.').and.include("is a search and not a proof");
    expect(text.split("counts the tests alone")).to.have.length(4);
  });
});
