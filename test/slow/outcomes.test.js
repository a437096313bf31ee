const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { Project } = require("../support/project");
const { wrongTests } = require("../support/written-tests");

const read = (file) => fs.readFileSync(path.join(__dirname, "outcomes", file), "utf8");
const CASES = read("Outcomes.sol");
const EXPLORE = ["cofhe:check", "--explore", "--explore-seconds", "600"];

/** `Contract rule` for each rule that a comment with this word gives above a contract. */
const marked = (word) =>
  [...CASES.matchAll(new RegExp(`^// ${word} (.*)\\n(?://.*\\n)*contract (\\w+)`, "gm"))].flatMap(([, rules, name]) =>
    rules.split(" ").map((rule) => `${name} ${rule}`),
  );
const listed = (entries) => entries.map(({ contract, rule }) => `${contract} ${rule}`);

describe("the rules on what an attacker gains", function () {
  this.timeout(600_000);
  let project, output, json;
  const finding = (name) => json.findings.find((each) => `${each.contract}.${each.function}` === name);

  before(async () => {
    project = Project.linked().write({
      "contracts/Parts.sol": read("Parts.sol"),
      "contracts/Outcomes.sol": CASES,
      "test/scenarios.js": read("scenarios.js"),
    });
    output = await project.hardhatFails([...EXPLORE, ...project.config({}, { name: "hardhat.config.js" })]);
    expect(output).not.to.match(/\d failing/);
    json = JSON.parse(project.read("cofhe-report/findings.json"));
  });

  it("find each bug, and nothing in sound code", () => {
    expect(listed(json.findings)).to.have.members(marked("finds"));
    expect(listed(json.toReview)).to.have.members(marked("reviews"));
  });

  it("give each finding a test that fails", async () =>
    expect(await wrongTests(project, json.findings)).to.deep.equal([]));

  it("rank each theft and leak high, and tell a list of users from a privilege", () => {
    const thefts = json.findings.filter(({ rule, contract }) => rule.startsWith("open-") && contract !== "Minters");
    expect(new Set(thefts.map(({ severity }) => severity))).to.deep.equal(new Set(["high"]));
    expect(finding("Members.show").message).to.match(/^Any user can/);
    expect(finding("Minters.seize").lowBecause).to.equal("only a privileged account can call Minters.seize");
    expect(finding("Capped.spend").severity).to.equal("medium");
  });

  it("put a finding in the function that was called, and say where a helper's comment must go", () => {
    for (const name of ["IgnoredHelper.sendFrom", "IgnoredHelper.sweep"])
      expect(finding(name).message).to.include("several functions reach that line");
    expect(finding("SelfPay.send").rule).to.equal("unbacked-credit");
    expect(output).to.include("1 ignored");
    expect(json.ignored[0]).to.include({
      contract: "IgnoredOnce",
      function: "show",
      reason: "salaries are open in this firm",
    });
    expect(json.unusedComments).to.deep.equal([]);
  });

  it("give no line that would show a secret, or that would break a call inside the contract", () => {
    expect(finding("Bonus.reward")).to.include({ fix: "" });
    expect(finding("Bonus.reward").message).to.include("would give that away");
    expect(finding("Overloads.raise")).to.include({ fix: "" });
    expect(finding("Overloads.raise").message).to.include("The contract calls this function too");
  });

  it("have the stranger take both sides of a trade", () => {
    expect(finding("Exchange.withdraw").steps.join()).to.match(
      /another address of the stranger's calls Exchange.(buy|sell)/,
    );
  });

  it("list what only the author can judge, with its condition, in every output", () => {
    expect(Object.fromEntries(json.toReview.map(({ contract, because }) => [contract, because]))).to.deep.equal({
      Registered: "once who has called register()",
      ProfileSound: "if who has chosen so with `shared` in set()",
      OpenBidsSound: "once a deadline has passed",
      IgnoredHelper: "once that account has called subscribe()",
      MixerSound: "and only a remainder of its result is kept",
    });
    const [{ line }] = json.toReview;
    const text = "anyone can read salaries[who], once who has called register()";
    expect(output).to.include(`To review\n  contracts/Outcomes.sol:${line}  ${text}\n`);
    expect(project.read("cofhe-report/index.html")).to.include(text);
    const { results } = JSON.parse(project.read("cofhe-report/findings.sarif")).runs[0];
    expect(results.filter(({ kind, level }) => kind === "review" && level === "none")).to.have.length(5);
    expect(json.toReview[0]).to.include.keys(Object.keys(require("../formats/findings-v1-review.json").toReview[0]));
  });

  it("fail a run for that list only under --fail-on review", async () => {
    const args = [...EXPLORE, "--grep", "^Registered$"];
    expect(await project.hardhat(args)).to.match(/^0 findings .* 1 to review/m);
    expect(await project.hardhatFails([...args, "--fail-on", "review"])).to.match(/^0 findings .* 1 to review/m);
  });
});
