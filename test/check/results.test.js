const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseAccess } = require("../../dist/check/access/access-file");
const { ROOT } = require("../../scripts/root");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");

const FOLDER = "test/solidity/results";

describe("cofhe:check --explore, on decryptions, comparisons and equal handles", function () {
  this.timeout(900_000);
  const out = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "report-")));
  let json, rows;
  const finding = (name) => json.findings.find((each) => `${each.contract}.${each.function}` === name);
  const listed = (entries) => entries.map(({ subject, reason }) => `${subject}: ${reason}`);
  const rowsOf = (name) =>
    rows.filter((row) => row.function === name).map(({ value, readers }) => `${value}: ${readers.join(", ")}`);

  before(async () => {
    const args = [
      "cofhe:check",
      "test/check/results-scenarios.js",
      "--explore",
      "--explore-seconds",
      "800",
      "--out",
      out.directory,
    ];
    expect(await new Project(ROOT).hardhatFails(args))
      .to.match(/\d passing/)
      .and.not.match(/\d failing/);
    json = JSON.parse(out.read("findings.json"));
    rows = parseAccess(Buffer.from(out.read("access.txt")), "access.txt");
  });

  it("reports each bug under its rule at its line, and nothing in sound code", () => {
    expect(reportedFindings(json)).to.deep.equal(markedFindings(ROOT, FOLDER));
  });

  it("says what was forged, and which line drops a comparison", () => {
    expect(finding("Forgeable.unverified").message).to.match(/never verifies it\. It takes 43 .* stored in `owed`/);
    expect(finding("Forgeable.unverifiedRelayed").message).to.include("decides a payment");
    expect(finding("Forgeable.unverifiedFlag").witness).to.match(/^with a wrong signature, in/);
    expect(finding("Forgeable.relayed").witness).to.match(/^with 43 in place of 42, .* in Courier.exec/);
    expect(finding("OpenDoor._isAdult").message).to.include(`which ${FOLDER}/Comparisons.sol:18 drops`);
  });

  it("grades a call that touched no encrypted value by who can make it", () => {
    expect(finding("Forgeable.unverified").severity).to.equal("low");
    expect(finding("Forgeable.unverifiedRelayed").severity).to.equal("high");
  });

  it("lists what a cap dropped, and a value that it did not find", () => {
    expect(listed(json.notExplored)).to.deep.equal([
      "Calls after a test: the task manager on this chain is not the plugin's mock",
      "Showcase.showAll: only the first 8 of its 9 handles were changed",
      "Unforgeable.all: only the first 16 of its 17 signatures were changed",
      "Unforgeable.packed: it goes on after a wrong signature, and the value was not found in the call's data or could not be changed",
    ]);
  });

  it("lists what ran only against a stub as not checked, and as not run", () => {
    expect(listed(json.notChecked)).to.deep.equal([
      "Stubbed.put: the task manager on this chain is not the plugin's mock",
    ]);
    const notRun = json.notRun.filter(({ contract }) => contract === "Stubbed");
    expect(notRun.map((each) => each.function)).to.deep.equal(["put", "neverCalled"]);
    expect(notRun[0].reason).to.equal("it ran only on a test's stub of the task manager");
  });

  it("gives each variable its own readers, and says which come from another's grant", () => {
    expect(rowsOf("Tariff.mint")).to.deep.equal([
      "emits Minted.balance: Tariff, sender, everyone (via supply)",
      "emits Minted.supply: everyone",
      "held[msg.sender]: Tariff, sender, everyone (via supply)",
      "returns a value: Tariff, sender, everyone (via supply)",
      "supply: everyone",
    ]);
    expect(rowsOf("Tariff.showHeld")).to.deep.equal(["held[msg.sender]: Tariff, sender, `to`, everyone (via supply)"]);
    expect(rowsOf("Tariff.list")).to.include("limit[msg.sender]: Tariff, sender (via price)");
    expect(rowsOf("Tariff.look")).to.deep.equal(["price: Tariff, sender, others"]);
    expect(out.read("index.html")).to.include("<code>coin</code> (via held)");
  });

  it("has no row for a constructor's constant, or for a temporary that no account can read", () => {
    expect(rowsOf("new Tariff")).to.deep.equal([]);
    expect(rowsOf("Tariff.adjust")).to.deep.equal([
      "hint: sender",
      "limit[msg.sender]: Tariff",
      "price: Tariff, sender",
    ]);
  });
});
