const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { runCheck } = require("../../dist/check/run/run");
const { ROOT } = require("../../scripts/root");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");

const FOLDER = "test/solidity/explore";

describe("cofhe:check --explore", function () {
  this.timeout(900_000);
  const out = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "report-")));
  let run, json;
  const finding = (name) => json.findings.find((each) => `${each.contract}.${each.function}` === name);

  before(async () => {
    const args = [
      "cofhe:check",
      "test/check/explore-scenarios.js",
      "--explore",
      "--explore-seconds",
      "800",
      "--out",
      out.directory,
    ];
    run = await new Project(ROOT).startHardhat(args).done;
    expect(run.output)
      .to.match(/\d passing/)
      .and.not.match(/\d failing/);
    json = JSON.parse(out.read("findings.json"));
  });

  it("reports each bug under its rule at its line, and nothing in sound code", () => {
    expect(reportedFindings(json)).to.deep.equal(markedFindings(ROOT, FOLDER));
    expect([json.notChecked, json.notExplored]).to.deep.equal([[], []]);
    expect(run.output).to.include("FHE.add can wrap, with a random draw");
    expect(run.output).to.include("2 ignored by a comment");
    expect(run.code).to.equal(1);
  });

  it("gives the smallest witness, in words that become a test", () => {
    expect(finding("Cash.burn").witness).to.equal(
      `with 51 for the input at ${FOLDER}/HappyPaths.sol:30, in Cash.burn from 0xf39F…2266 (10 in the test)`,
    );
    expect(finding("Cash.burn").tests).to.deep.equal(["Paths burns"]);
    expect(finding("Staking.stake").witness).to.match(/^with 51 for the input at .*, in Staking.stake/);
    expect(finding("Pool.deposit").witness).to.match(new RegExp(`^with ${2n ** 64n - 5n} for the input [^,]*, [^,]*$`));
    expect(finding("Pool.gamble").witness).to.include("with 0 for the random draw");
    expect(finding("QuietWraps.quorum").witness).to.include(`with ${2n ** 64n / 100n + 1n} for the input`);
    expect(finding("QuietWraps.rate").witness).to.match(/^with 40 for .* \(3 in the test\), 6 times, and 16 for /);
    expect(finding("LooseCoin.pay").message).to.match(
      /^LooseCoin's `held\[to\]` gains 51, while LooseCoin's `held\[msg.sender\]` \(.*\) loses 0. In the test, both moved by 10/,
    );
    expect(finding("Cash.copy").witness).to.include("with the handle of the euint64 70");
    expect(finding("Oracle.show").witness).to.include("from an account that has no access");
    expect(finding("Oracle.trust").witness).to.include("with 43 in place of 42, and the same signature");
  });

  it("puts the credits that one loss fails to back together", () => {
    const groups = /<ol class="card index">.*/.exec(out.read("index.html"))[0].replaceAll("<wbr>", "").split("<li>");
    expect(groups.find((group) => group.includes("LooseCoin.lock"))).to.include("MarginDesk.onReceived");
  });

  it("shows every witness in the terminal, in SARIF and on the page", () => {
    const messages = JSON.parse(out.read("findings.sarif")).runs[0].results.map(({ message }) => message.text);
    const page = out.read("index.html").replaceAll("&#39;", "'").replaceAll("&quot;", '"');
    for (const [index, { witness }] of json.findings.entries()) {
      expect(run.output).to.include(`  When:  ${witness}\n`);
      expect(messages[index]).to.include(`When: ${witness}`);
      expect(page).to.include(`<dt>When</dt><dd>${witness}<`);
    }
    expect(page).to.match(/class="node input changed"(?:(?!<\/g>)[^])*>euint64 51<(?:(?!<\/g>)[^])*>changed from 10</);
    expect(Object.keys(json.findings[0])).to.include.members(
      Object.keys(require("../formats/findings-v1-explored.json").findings[0]),
    );
  });

  for (const [flags, message] of [
    [{ exploreSeconds: 5 }, "Add --explore"],
    [{ seed: "1" }, "--seed is a setting of --explore"],
    [{ explore: true, seed: "-1" }, '--seed is "-1", and takes a whole number from 0 to 4294967295'],
    [{ explore: true, calls: "1.5" }, '--calls is "1.5", and takes a whole number from 0 to 1000000'],
    [{ explore: true, calls: "1000001" }, '--calls is "1000001"'],
    [{ explore: true, workers: "0" }, '--workers is "0", and takes a whole number from 1 to 256'],
    ...["0", "-1", "soon", "", "1e9", "100000"].map((text) => [
      { explore: true, exploreSeconds: text },
      `--explore-seconds is "${text}", and takes a number of seconds`,
    ]),
  ]) {
    it(`refuses ${JSON.stringify(flags)} before anything runs`, () =>
      expect(runCheck({}, { out: out.directory, ...flags }, {})).to.be.rejectedWith(message));
  }
});
