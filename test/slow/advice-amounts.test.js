const { expect } = require("chai");
const fs = require("node:fs");
const { Project } = require("../support/project");

const FILE = "contracts/Amounts.sol";
const SOURCE = fs.readFileSync(require.resolve("./advice/Amounts.sol"), "utf8");
const CONSERVED = "([, second, paid]) => second + paid === 150n";

/** For each contract: the test's inputs, the rule, and what holds of `first`, `second` and `third` once it is mended. */
const LINES = {
  Difference: ["10n", "wrapped-value", "([first, second]) => first + second === 150n"],
  Sum: ["10n", "wrapped-value", "([first, second]) => second - first === 50n && second >= 100n"],
  Narrowing: ["10n", "wrapped-value", "([first, , wide]) => first === wide", "own.wide()"],
  Square: ["3n", "wrapped-value", "([first, second]) => first * first === second"],
  Product: ["4n", "wrapped-value", "([count, cost, price]) => count * price === cost", "own.price()"],
  Checked: ["10n", "wrapped-value", "([first]) => first <= 50n"],
  Unbacked: ["10n", "unbacked-credit", "([first, second]) => first + second === 150n"],
  DroppedAmount: ["10n", "ignored-outcome", CONSERVED, "bank.first()"],
  DroppedFlag: ["10n", "ignored-outcome", CONSERVED, "bank.first()"],
};
const QUOTED = {
  Goods: [
    "10n",
    "wrapped-value",
    "([first, second, price]) => first === 50n - (second === 107n ? price : 0n)",
    "own.offer()",
  ],
  Scaled: ["10n", "wrapped-value", "([first, second]) => second === (first * 3n) / 4n"],
  Divided: ["5n", "wrapped-value", "([first]) => first <= 50n"],
};
const WORDS = {
  Ticket: ["10n", "wrapped-value"],
  Helper: ["10n", "wrapped-value"],
  Renamed: ["10n", "wrapped-value"],
  Unbraced: ["10n", "wrapped-value"],
  Verdict: ["10n", "wrapped-value"],
  BookedFirst: ["10n", "ignored-outcome"],
  Frozen: ["10n, true", "unbacked-credit"],
};
const CASES = Object.entries({ ...LINES, ...QUOTED, ...WORDS });

const TESTS = CASES.map(
  ([name, [inputs, , property, third = "own.first()"]]) => `it("${name}", async () => {
    const own = await hre.ethers.deployContract("${name}");
    const bank = own.bank && (await hre.ethers.getContractAt("Bank", await own.bank()));
    const wrapped = (await hre.cofhe.client()).wrap(own);
    if (own.prepare) await wrapped.prepare(3n);
    await wrapped.run(${inputs});
    ${property ? `await hre.cofhe.mocks.expectForAllInputs([own.first(), own.second(), ${third}], ${property});` : ""}
  });`,
);

/** Does just what a finding says. It adds no line, so that the others' numbers stay. */
function follow(lines, { rule, line, message, fix }) {
  const [, name, old] = /use `(\w+)` in place of `(.+?)`/.exec(message);
  const isCall = rule === "ignored-outcome";
  const start = (isCall ? line : Number(/before the statement on line (\d+)/.exec(message)[1])) - 1;
  const use = new RegExp(`(?<![\\w.])${old.replace(/[.()]/g, "\\$&")}(?!\\w)`, "g");
  for (let at = start; lines[at] !== "    }"; at++) lines[at] = lines[at].replace(use, name);
  lines[start] = fix + (isCall ? "" : lines[start]);
}

/** Writes the expression that a finding quotes into the place that its words describe. */
function followWords(lines, { line, message }) {
  const [, quoted] = /`(FHE\.\w+\(.*?)`/.exec(message);
  const flag = lines.findLastIndex((text, at) => at < line && /FITS$|^contract/.test(text));
  if (lines[flag].endsWith("FITS")) lines[flag] = `ebool fits = ${quoted};`;
  else lines[line - 1] = `second = _own(FHE.asEuint8(FHE.div(${quoted}, FHE.asEuint16(4))));`;
}

describe("the advice on wraps and credits", function () {
  this.timeout(600_000);
  let project, config, findings, ofMadeUpCalls, output;
  const explore = async () => {
    output = await project.hardhatFails(["cofhe:check", "--explore", "--explore-seconds", "600", ...config]);
    const report = JSON.parse(project.read("cofhe-report/findings.json"));
    // Sum's second add never wraps first, which the solver cannot always show after several made-up calls.
    const unexplored = report.notExplored.filter(({ subject }) => subject !== `wrapped-value at ${FILE}:33`);
    expect([report.notChecked, unexplored]).to.deep.equal([[], []]);
    findings = report.findings.filter(({ steps }) => !steps);
    ofMadeUpCalls = report.findings.filter(({ steps }) => steps).map(({ contract }) => contract);
  };
  const summary = () => findings.map(({ contract, rule, fix }) => `${contract} ${rule} ${fix !== ""}`);

  before(() => {
    project = Project.linked().write({
      [FILE]: SOURCE,
      "test/all.js": `const hre = require("hardhat");\n${TESTS.join("\n")}`,
    });
    config = project.config();
    return explore();
  });

  it("is a line only where one is sure, on contracts whose properties do not hold", () => {
    expect(summary()).to.have.members(CASES.map(([name, [, rule]]) => `${name} ${rule} ${name in LINES}`));
    expect(output.match(/expected the condition to hold for all inputs, but it fails\n/g)).to.have.length(
      Object.keys({ ...LINES, ...QUOTED }).length,
    );
    expect(findings.find(({ contract }) => contract === "Ticket").message).to.include("done in the clear must wait");
  });

  it("is given for a sum that a second call wraps, but not if that takes value from nothing", () => {
    expect(ofMadeUpCalls).to.have.members(["Difference", "Sum", "Helper", "Renamed"]);
  });

  it("compiles where it says, and makes each property hold for all inputs", async () => {
    const lines = SOURCE.split("\n");
    for (const finding of findings) {
      if (finding.contract in LINES) follow(lines, finding);
      if (finding.contract in QUOTED) followWords(lines, finding);
    }
    project.write({ [FILE]: lines.join("\n") });
    await explore();
    expect(output).to.include(`${CASES.length} passing`).and.not.include("failing");
    expect(findings.map(({ contract }) => contract)).to.have.members(Object.keys(WORDS));
    expect(ofMadeUpCalls).to.have.members(["Helper", "Renamed"]);
  });
});
