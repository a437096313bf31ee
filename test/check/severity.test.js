const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { runCheck } = require("../../dist/check/run/run");
const { isMock } = require("../../dist/check/severity/mock-code");
const { ROOT } = require("../../scripts/root");
const { Project } = require("../support/project");
const { markedSeverities, reportedSeverities } = require("../support/severities");

describe("the severity of a finding", () => {
  const out = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "report-")));
  let run, json, page;
  const nameOf = (finding) => `${finding.contract}.${finding.function}`;
  const finding = (name, severity) => json.findings.find((each) => nameOf(each) === name && each.severity === severity);

  before(async () => {
    const args = [
      "cofhe:check",
      "test/check/severity-scenarios.js",
      "--explore",
      "--explore-seconds",
      "200",
      "--out",
      out.directory,
    ];
    run = await new Project(ROOT).startHardhat([...args, "--fail-on", " High "]).done;
    expect(run.output)
      .to.match(/\d passing/)
      .and.not.match(/\d failing/);
    [json, page] = [JSON.parse(out.read("findings.json")), out.read("index.html")];
  });

  it("is as each line is marked", () => {
    expect(reportedSeverities(json)).to.deep.equal(markedSeverities());
    expect([json.notChecked, json.notExplored, run.code]).to.deep.equal([[], [], 1]);
  });

  it("comes with a reason when it is low", () => {
    for (const [name, reason] of Object.entries({
      "Gates.byMinter": "only a privileged account can call Gates.byMinter",
      "Mint.send": "it takes another input to Mint.mint, which only a privileged account can give",
      "Cashbook._burn": "it is in a function of MockCashbook, a mock or test contract",
      "Dials.lower": "its sender can set that value outright, with Dials.setFree",
      "Dials.double": "nothing uses the result again",
    })) {
      expect(finding(name, "low").lowBecause).to.equal(reason);
      for (const text of [run.output, page, out.read("findings.sarif")]) expect(text).to.include(reason);
    }
  });

  it("is that of the worst way to the line, whose witness is the one shown", () => {
    const { witness, tests } = finding("Mint._take", "high");
    expect(witness).to.include("in Mint.spend").and.not.include("Mint.fine");
    expect(tests).to.deep.equal(["spends"]);
    expect(page).to.include(`Drawn ${witness}`).and.not.include("in Mint.fine from");
  });

  it("orders all four outputs", () => {
    const severities = json.findings.map(({ severity }) => severity);
    expect(severities.join(" ")).to.match(/^(high )+(medium )+(low ?)+$/);
    expect(run.output.match(/(?<= {2}\[)\w+(?=\]$)/gm)).to.deep.equal(severities);
    expect(page.match(/(?<=<h3><span class="number">\d+<\/span><span class="severity )\w+/g)).to.deep.equal(severities);
    const levels = { high: "error", medium: "warning", low: "note" };
    const [{ results }] = JSON.parse(out.read("findings.sarif")).runs;
    expect(results.map(({ level, properties }) => [properties.severity, level])).to.deep.equal(
      severities.map((severity) => [severity, levels[severity]]),
    );
    expect(run.output).to.match(/^\d+ findings \(\d+ high, \d+ medium, \d+ low\) in/m);
  });

  it("leaves findings of one cause together", () => {
    const stores = json.findings.filter((each) => each.rule === "stored-without-access" && each.severity === "medium");
    expect(stores.map(nameOf)).to.deep.equal(["Dials.note", "Dials.noteLast", "Dials.ask", "Dials.noteAgain"]);
  });

  it("is on a page that has an index, ether, and no picture of one box", () => {
    const index = /<ol class="card index">.*/.exec(page)[0];
    expect(index.match(/(?<=href="#)[^"]+/g)).to.deep.equal(page.match(/(?<=class="body" id=")[^"]+/g));
    expect(page).to.include("pays the sender 1.5 ether again");
    const boxes = page.match(/<svg role="img"[^]*?<\/svg>/g).map((svg) => svg.split('<g class="node').length - 1);
    expect(Math.min(...boxes)).to.equal(2);
    for (const [, id] of page.matchAll(/href="#([^"]+)"/g)) expect(page.includes(`id="${id}"`), id).to.equal(true);
  });

  it("takes a contract for a mock by its name or its folder, and not by a look-alike", () => {
    const mocks = (places) => places.filter(([file, contract]) => isMock({ file, contract }));
    const named = (...names) => names.map((name) => ["contracts/A.sol", name]);
    const filed = (...files) => files.map((file) => [file, "A"]);
    const real = [
      ...named("Mockingbird", "BloodTest", "TestScores", "Contest"),
      ...filed("contracts/contests/A.sol", "test/solidity/A.sol"),
    ];
    const unreal = [
      ...named("MockWETH", "ERC20Mock", "DummyFeed", "VaultHarness", "TestToken", "TestFHERC20"),
      ...filed("contracts/mocks/A.sol", "src/Test/deep/A.sol", "contracts/A.t.sol"),
    ];
    expect(mocks([...real, ...unreal])).to.deep.equal(unreal);
  });

  for (const failOn of ["", "none", "high,low"]) {
    it(`is not "${failOn}" to --fail-on, which says so before anything runs`, () =>
      expect(runCheck({}, { out: out.directory, failOn }, {})).to.be.rejectedWith(
        `--fail-on is "${failOn}", and takes`,
      ));
  }
});
