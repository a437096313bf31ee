const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { OUT_OF_TIME } = require("../../dist/check/model/progress");
const { compare } = require("../../dist/check/report/baseline");
const { formatBaseline, parseBaseline } = require("../../dist/check/report/baseline-file");
const { baselineOf } = require("../../dist/check/run/baseline-flags");
const { Project } = require("../support/project");
const { EXPLORED, reportWith, WHOLE } = require("../support/reports");

const SAMPLE = fs.readFileSync(require.resolve("../formats/baseline-v1.json"), "utf8");

describe("a run beside a baseline", () => {
  const at = (text, start = 0) => ({ statement: { start, text } });
  const HIGH = { grounds: { causes: [], isHarmful: true } };
  const LOW = { grounds: { causes: [], isUnused: true } };
  const REVIEW = { review: { outcome: "it may be read", because: "if that is chosen" } };
  const SEARCHED = { witness: { steps: [] } };

  const entriesOf = (findings) => compare(reportWith(findings, { ending: EXPLORED }), [], "").updated;
  const beside = (before, now, options = { ending: EXPLORED }) =>
    compare(reportWith(now, options), entriesOf(before), "");
  const counts = ({ known, gone }) => ({ known: known.size, gone: gone.length });

  for (const [before, now] of [
    ["a = FHE.add(b, c)", 'a =\r\n\tFHE\n    .add( // it\'s "b"\n  b, /* and */ c\n)'],
    ["f('a//b', 'it\\'s \"so\"')", 'f(\n"a//b",\n"it\'s \\"so\\""\n)'],
    ["uint x = a*b/1000+0xff", "uint256 x = (a * b) / 1_000 + 0xFF"],
  ]) {
    it(`knows ${before} when it has moved and is laid out otherwise`, () =>
      expect(counts(beside([at(before)], [{ ...at(now, 90), line: 7 }]))).to.deep.equal({ known: 1, gone: 0 }));
  }

  it("writes a wrapped statement as it would a joined one", () => {
    const [{ code }] = entriesOf([at("a =\n  FHE\n  .add( // b\n  b[ 1 ],\n  f('x ,  y')\n)")]);
    expect(code).to.equal('a = FHE.add(b[1], f("x ,  y"))');
  });

  it("takes another statement, function, file or rule for another finding", () => {
    for (const other of [at("a = c"), { function: "g" }, { file: "B.sol" }, { rule: "unset-flag" }])
      expect(counts(beside([at("a = b")], [{ ...at("a = b"), ...other }]))).to.deep.equal({ known: 0, gone: 1 });
  });

  it("counts like statements, and not the lines of one", () => {
    const two = [at("a = b", 0), at("a = b", 9)];
    expect(counts(beside([two[0]], two))).to.deep.equal({ known: 1, gone: 0 });
    expect(counts(beside(two, [two[0]]))).to.deep.equal({ known: 1, gone: 1 });
    expect(counts(beside([at("f(a, b)")], [at("f(a,\nb)"), at("f(a,\nb)")]))).to.deep.equal({ known: 2, gone: 0 });
  });

  it("takes what has become worse for new, and not for gone", () => {
    for (const [before, now, level] of [
      [{}, HIGH, "medium"],
      [{ ...HIGH, ...REVIEW }, LOW, "review"],
    ]) {
      const comparison = beside([before], [now]);
      expect([counts(comparison), [...comparison.was.values()]]).to.deep.equal([{ known: 0, gone: 0 }, [level]]);
      expect(comparison.updated).to.deep.equal(entriesOf([now]));
    }
  });

  it("knows what has become milder, and lowers its entry only after a whole run", () => {
    const severities = (ending) =>
      beside([{ ...HIGH, ...SEARCHED }], [LOW], { ending }).updated.map(({ severity }) => severity);
    expect([severities(EXPLORED), severities(WHOLE)]).to.deep.equal([["low"], ["high"]]);
    expect(beside([LOW], [REVIEW]).known.size).to.equal(1);
  });

  it("names the right one of two like entries as gone", () => {
    expect(beside([HIGH, {}], [LOW]).gone.map(({ severity }) => severity)).to.deep.equal(["high"]);
    expect(beside([SEARCHED, {}], [{}], { ending: WHOLE }).gone).to.deep.equal([]);
  });

  for (const [name, options, gone] of [
    ["a whole run", { ending: EXPLORED }, ["A.explored", "A.tested"]],
    ["no --explore", { ending: WHOLE }, ["A.tested"]],
    [
      "a search that was cut short",
      { ending: EXPLORED, open: [["Calls that no test made", OUT_OF_TIME]] },
      ["A.tested"],
    ],
    ["a solver that gave up", { ending: EXPLORED, open: [["wrapped-value at A.sol:2", "it gave up"]] }, ["A.tested"]],
    ["some of the tests", { ending: { ...EXPLORED, isWhole: false } }, []],
    ["a failed test", { ending: { ...EXPLORED, testsPassed: false } }, []],
  ]) {
    it(`drops ${gone.length} of two entries after ${name}`, () => {
      const comparison = beside([{ function: "explored", ...SEARCHED }, { function: "tested" }], [], options);
      expect(comparison.gone.map((entry) => entry.function)).to.deep.equal(gone);
      expect(comparison.updated).to.have.length(2 - gone.length);
    });
  }

  it("keeps the entry of a function that did not run", () => {
    const report = {
      ...reportWith([], { ending: EXPLORED }),
      notRun: [{ file: "A.sol", contract: "A", function: "f" }],
    };
    const { gone, updated } = compare(report, entriesOf([{}, { function: "g" }]), "");
    expect([gone, updated].flat().map((entry) => entry.function)).to.deep.equal(["A.g", "A.f"]);
  });
});

describe("a baseline's file", () => {
  const folder = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "baseline-")));
  const NAME = "known findings.json";
  const CONFLICT = SAMPLE.replace("    {", "<<<<<<< HEAD\n    {");
  const open = (name, updateBaseline) =>
    baselineOf({ baseline: folder.path(name), updateBaseline }, folder.path("out"));
  const update = (ending, name = NAME) => {
    const baseline = open(name, true);
    const report = reportWith([{}], { ending });
    return baseline.update({ ...report, baseline: baseline.compare(report) });
  };

  it("is written as its sample, whatever the order", () =>
    expect(formatBaseline(parseBaseline(SAMPLE).reverse())).to.equal(SAMPLE));

  it("is read as Windows saves it, and is left so if nothing has changed", () => {
    const text = `\ufeff${formatBaseline(compare(reportWith([{}]), [], "").updated).replaceAll("\n", " \r\n")}`;
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
      folder.write({ [NAME]: bytes });
      expect(open(NAME).compare(reportWith([{}])).known.size).to.equal(1);
      expect(update(WHOLE)).to.include("is up to date");
      expect(fs.readFileSync(folder.path(NAME))).to.deep.equal(bytes);
    }
  });

  it("is made, with its folder, only by an update", () => {
    expect(() => open("new/b.json")).to.throw("which does not exist. To make it, add --update-baseline");
    expect(update(WHOLE, "new/b.json")).to.include("with 1 known finding.");
    expect(parseBaseline(folder.read("new/b.json"))).to.have.length(1);
  });

  for (const [text, fault] of [
    [" \n", "is empty"],
    [CONFLICT, "has a merge conflict at line 5"],
    [SAMPLE.slice(0, 200), "is not JSON"],
    [SAMPLE.replace('"version": 1', '"version": "1"'), 'has "1" for its "version"'],
    [SAMPLE.replace('"findings"', '"found"'), 'has undefined for its list of "findings"'],
    [SAMPLE.replace('"medium"', '"critical"'), 'has "critical" for the "severity" of entry 2'],
    [SAMPLE.replace("true", '"no"'), 'has "no" for the "needsExplore" of entry 1'],
    [SAMPLE.replace("[", "[null,"), 'has undefined for the "file" of entry 1'],
  ]) {
    it(`is refused if it ${fault}, and a whole update writes it anew`, () => {
      folder.write({ [NAME]: text });
      expect(() => open(NAME)).to.throw(`findings.json", which ${fault}`);
      update(EXPLORED);
      expect(parseBaseline(folder.read(NAME))).to.have.length(1);
    });
  }

  it("is not replaced by an update that would lose what it holds", () => {
    for (const [text, ending, fault] of [
      [CONFLICT, WHOLE, "is damaged, and this run was partial"],
      [CONFLICT, { ...EXPLORED, testsPassed: false }, "is damaged, and this run was partial"],
      [
        SAMPLE.replace('"version": 1', '"version": 2'),
        EXPLORED,
        "is of version 2, and this release reads version 1. Update",
      ],
      ['{ "version": 1, "findings": [] }', EXPLORED, "is not a baseline"],
      ["contract A {}", EXPLORED, "is not JSON"],
    ]) {
      folder.write({ [NAME]: text });
      expect(() => update(ending)).to.throw(fault);
      expect(folder.read(NAME)).to.equal(text);
    }
  });

  it("has a path of its own", () => {
    folder.write({ "out/notes.txt": "", "large.json": " ".repeat(2 ** 23 + 1) });
    fs.symlinkSync("out", folder.path("link"));
    for (const [name, fault] of [
      [".", "is a folder"],
      ["later/", "is a folder"],
      ["large.json", "is not a file of 8 MB or less"],
      ["out/notes.txt/b.json", "cannot be"],
      ["link/findings.json", "each run's report replaces"],
      ["out/tests/b.json", "each run's report replaces"],
    ])
      expect(() => open(name, true), name).to.throw(fault);
    expect(() => baselineOf({ baseline: " " }, "out")).to.throw("and takes a file");
    expect(() => baselineOf({ updateBaseline: true }, "out")).to.throw("Add --baseline");
  });
});
