const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseAccess } = require("../../dist/check/access/access-file");
const { lineHash } = require("../../dist/check/report/line-hash");
const { baselineOf } = require("../../dist/check/run/baseline-flags");
const { ROOT } = require("../../scripts/root");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");

const FOLDER = "test/solidity/check";

describe("cofhe:check", () => {
  const out = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "report-")));
  let run, json;
  const finding = (name) => json.findings.find((each) => `${each.contract}.${each.function}` === name);

  before(async () => {
    out.write({ "notes.txt": "mine" });
    run = await new Project(ROOT).startHardhat(["cofhe:check", "test/check/scenarios.js", "--out", out.directory]).done;
    expect(run.output)
      .to.match(/\d passing/)
      .and.not.match(/\d failing/);
    json = JSON.parse(out.read("findings.json"));
  });

  it("reports each bug under its rule at its line, and nothing in sound code", () => {
    expect(reportedFindings(json)).to.deep.equal(markedFindings(ROOT, FOLDER));
    expect(run.code).to.equal(1);
  });

  it("lists a finding once, with its source, values, fix and tests", () => {
    expect(run.output.split("in Invoice.record")).to.have.length(2);
    expect(run.output).to.include(
      [
        `${FOLDER}/SilentBugs.sol:13  stored-without-access  in Invoice.record  [medium]`,
        "  13 | quantity = FHE.asEuint32(count); // finds stored-without-access",
        "  Invoice stores the euint32 8 in `quantity` with no lasting access to it. In any later transaction, computing on it or granting it reverts.",
        "  Write: FHE.allowThis(quantity);",
        "  Test:  cases records an invoice (and 1 more)",
      ].join("\n"),
    );
    expect(finding("Shares.third").message).to.match(/^60000000000000000 \* 1000 needs 66 bits, and euint64 has 64/);
    expect(finding("Locker.putHandle").message).to.match(/euint64 731, which the sender passed in .* can now read it/);
    expect(finding("Locker.putHandle").fix).to.equal('require(FHE.isAllowed(amount, msg.sender), "no access");');
    expect(finding("Till.charge").fix).to.include("FHE.isAllowed(value, address(quoter))");
    expect(finding("Layouts.inStruct").fix).to.equal("FHE.allowThis(stakes[msg.sender].amount);");
    expect(json.findings.filter((each) => each.function === "inArrays").map(({ fix }) => fix)).to.include(
      "FHE.allowThis(list[list.length - 1]);",
    );
    // It was met in a `before` hook.
    expect(finding("Newborn.constructor").tests).to.deep.equal(["cases builds"]);
  });

  it("names the operand and the fields that are at fault, and no others", () => {
    const fixes = (name) =>
      json.findings.filter((each) => `${each.contract}.${each.function}` === name).map(({ fix }) => fix);
    expect(fixes("Advice.covers")).to.deep.equal(['require(FHE.isAllowed(amount, msg.sender), "no access");']);
    expect(fixes("Deputy.pay")).to.deep.equal(fixes("Advice.covers"));
    expect(finding("Advice.store").message).to.include("the euint32 1 in `row.a` and the euint32 2 in `row.b` with");
    expect(fixes("Advice.store")).to.deep.equal(["FHE.allowThis(row.a); FHE.allowThis(row.b);"]);
    expect(fixes("Advice.storeSparse")).to.deep.equal(["FHE.allowThis(sheet.pair[1]); FHE.allowThis(sheet.row.c);"]);
    expect(fixes("Advice.storeWords")).to.deep.equal([""]);
    expect(finding("Advice.storeWords").message).to.include("stores the euint32 6 in `request.lost` as a plain word");
    expect(fixes("Advice.storeLists")).to.deep.equal(["FHE.allowThis(list[2]);"]);
    expect(fixes("Hidden.put")).to.deep.equal([
      "euint32 value = FHE.asEuint32(5); FHE.allowThis(value); job = abi.encode(value);",
      "FHE.allowThis(euint32.wrap(word));",
    ]);
    expect(finding("Hidden.compare").message).to.include("grants it to nobody");
    expect(finding("Overflows.selected").message).to.include(
      "These amounts are public, so check them in the clear with a require, before they are encrypted.",
    );
  });

  it("lists the functions whose FHE calls no successful transaction ran, above the findings on the page", () => {
    const listed = json.notRun.filter(({ contract }) => contract === "Latecomer");
    expect(listed.map((each) => each.function)).to.deep.equal(["fail", "neverCalled", "_keep"]);
    const lines = new Project(ROOT).read(listed[0].file).split("\n");
    expect(lines[listed[0].line - 1]).to.include("function fail(");
    expect(run.output)
      .to.include(`${listed[0].file}:${listed[0].line}  Latecomer.fail`)
      .and.match(/, \d+ of \d+ FHE functions run/);
    expect(
      out
        .read("index.html")
        .match(/(?<=<h2 id=")[^"]*/g)
        .slice(0, 3),
    ).to.deep.equal(["index", "not-run", "findings"]);
  });

  it("names each reader by role in access.txt and on the page, with no address", () => {
    const access = out.read("access.txt");
    const [heading, ...groups] = access.split(/^(?=\S)/m);
    expect(heading + groups.filter((group) => group.startsWith("Roles.")).join("")).to.equal(
      fs.readFileSync(require.resolve("../formats/access-v1.txt"), "utf8"),
    );
    expect(access)
      .to.match(/^Invoice.record\n {2}quantity +nobody$/m)
      .and.not.match(/0x[0-9a-f]{4}…/i);
    expect(() => parseAccess(Buffer.from(access), "access.txt")).not.to.throw();
    expect(out.read("index.html")).to.include("<td><code>log[i]</code></td><td>Roles, <code>founder</code></td>");
  });

  it("counts the arms of each select, as branches in lcov.info too", () => {
    const file = `${FOLDER}/SilentBugs.sol`;
    expect(json.selects.filter((select) => select.file === file)).to.deep.equal([
      { file, line: 97, true: 1, false: 0 },
    ]);
    expect(run.output)
      .to.include(`${file}:97  never false`)
      .and.not.match(/LookAlikes.sol:\d+ +never/);
    expect(out.read("lcov.info")).to.include(`SF:${file}\nBRDA:97,0,0,1\nBRDA:97,0,1,0\nBRF:2\nBRH:1\n`);
    // The other tests' contracts have selects that this run never reached.
    expect(out.read("lcov.info")).to.match(/^BRDA:\d+,0,0,-$/m);
  });

  it("gives the same findings as SARIF", () => {
    const [{ results: all, tool }] = JSON.parse(out.read("findings.sarif")).runs;
    const results = all.filter(({ suppressions }) => suppressions.length === 0);
    expect(
      all.flatMap(({ suppressions }) => suppressions).map(({ justification }) => justification),
    ).to.include.members(["a ring counter", "the same"]);
    const findings = results.map(({ ruleIndex, locations: [{ physicalLocation }] }) => ({
      rule: tool.driver.rules[ruleIndex].id,
      file: physicalLocation.artifactLocation.uri.slice(physicalLocation.artifactLocation.uri.indexOf(FOLDER)),
      line: physicalLocation.region.startLine,
    }));
    expect(reportedFindings({ findings })).to.deep.equal(reportedFindings(json));

    const underlined = results.map(({ locations: [{ physicalLocation }] }, index) => {
      const { startLine, endLine, startColumn, endColumn } = physicalLocation.region;
      const lines = new Project(ROOT)
        .read(findings[index].file)
        .split("\n")
        .slice(startLine - 1, endLine);
      return lines
        .with(-1, lines.at(-1).slice(0, endColumn - 1))
        .join("\n")
        .slice(startColumn - 1);
    });
    expect(underlined).to.include.members([
      "quantity = FHE.asEuint32(count)",
      "mul(value)",
      "token.transfer(msg.sender, amount)",
    ]);
    expect(new Set(results.map(({ partialFingerprints }) => Object.values(partialFingerprints)[0])).size).to.equal(
      results.length,
    );
  });

  it("gives GitHub the fingerprint of each finding's line, and keeps the other", () => {
    const [{ results }] = JSON.parse(out.read("findings.sarif")).runs;
    for (const [index, { file, line }] of json.findings.entries()) {
      const { primaryLocationLineHash, "cofheFinding/v1": own } = results[index].partialFingerprints;
      expect(primaryLocationLineHash).to.equal(lineHash(new Project(ROOT).read(file), line));
      expect(own).to.match(/^[0-9a-f]{32}:\d+$/);
    }
  });

  it("writes findings.json in the form of version 1", () => {
    const shape = (value) =>
      typeof value !== "object"
        ? typeof value
        : Array.isArray(value)
          ? [shape(value[0])]
          : Object.entries(value).map(([key, inner]) => [key, shape(inner)]);
    const { notRun, notExplored, notes: _notes, toReview: _toReview, ignored, unusedComments, ...first } = json;
    first.findings = first.findings.map(({ severity: _severity, lowBecause: _why, note: _note, ...old }) => old);
    expect(shape(first)).to.deep.equal(shape(require("../formats/findings-v1.json")));
    expect(shape(notRun)).to.deep.equal(shape(require("../formats/findings-v1-explored.json").notRun));
    expect([notExplored, unusedComments]).to.deep.equal([[], []]);
    expect(shape(ignored)).to.deep.equal(shape(require("../formats/findings-v1-baseline.json").ignored));
    expect(json.version).to.equal(1);
  });

  it("lists what it could not check", () => {
    expect(json.notChecked.map(({ subject, reason }) => `${subject}: ${reason}`).join("\n")).to.match(
      /^GasWatcher.raiseWithCap: .*the price of precompile 0x5\nGasWatcher.spin: it is too large to trace.*\nThe contract at 0x.*no source.*$/,
    );
    expect(run.output).to.include("3 not checked");
  });

  it("takes none of its own files for a baseline", () => {
    for (const name of fs.readdirSync(out.directory).filter((each) => each !== "notes.txt"))
      expect(() => baselineOf({ baseline: out.path(name), updateBaseline: true }, out.directory), name).to.throw(
        "each run's report replaces",
      );
  });

  it("keeps a test's title as text, and the folder's other files", () => {
    expect(out.read("index.html")).to.include("records &lt;b&gt;another&lt;/b&gt; &amp; &lt;/script&gt;");
    expect(out.read("notes.txt")).to.equal("mine");
  });
});
