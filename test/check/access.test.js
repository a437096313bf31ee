const { expect } = require("chai");
const fc = require("fast-check");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { formatAccess, parseAccess, rowKey } = require("../../dist/check/access/access-file");
const { Expectation } = require("../../dist/check/access/expectation");
const { RecentGrantees } = require("../../dist/check/facts/recent-grantees");

const SAMPLE = require.resolve("../formats/access-v1.txt");
const text = fs.readFileSync(SAMPLE, "utf8");
const parse = (content) => parseAccess(Buffer.from(content), "access.txt");
const rows = parse(text);

describe("the access file", () => {
  it("is written as version 1 was, whatever the order of its rows", () => {
    expect(formatAccess(rows.toReversed())).to.equal(text);
  });

  for (const [form, content] of Object.entries({
    "a byte-order mark and CRLF": `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
    "tabs, comments and empty lines": text
      .replace(/ {2,}/g, "\t")
      .replace("Roles.close", "\n# Reviewed.\nRoles.close "),
    "more space after a comma": text.replaceAll(", ", ",  "),
    "no heading": text.replace(/.*\n/, ""),
  })) {
    it(`is read with ${form}`, () => expect(parse(content)).to.deep.equal(rows));
  }

  it("names a line that it cannot read, and a later version", () => {
    expect(() => parse(text.replace("best  everyone", "best everyone"))).to.throw(
      /line 10 of "access.txt" is "best everyone"/,
    );
    expect(() => parse("{}")).to.throw("must be Contract.function");
    expect(() => parse(text.replace("version 1", "version 2"))).to.throw("Update hardhat-cofhe");
  });

  it("names a row with no reader, or with a role that is not closed", () => {
    for (const [readers, fault] of [
      [",", 'has "," for its readers'],
      [", ,", 'has ", ," for its readers'],
      ["`", 'has the reader "`"'],
      ["Roles, `to", 'has the reader "`to"'],
    ])
      expect(() => parse(text.replace("everyone", () => readers))).to.throw(`line 10 of "access.txt" ${fault}`);
  });

  it("reads back a role with a backtick or a comma of its own", () => {
    const row = (...readers) => ({ function: "A.f", value: "x", readers });
    const plain = row('`admins["a`b"]`', "`pick(a, b)`", "sender");
    expect(parse(formatAccess([plain]))).to.deep.equal([plain]);
    expect(parse(formatAccess([row('`admins["a`, `b"]`')]))).to.deep.equal([row('`admins["a\\u0060, `b"]`')]);
  });

  it("reads back a reader by another variable's grant", () => {
    const row = {
      function: "A.f",
      value: "x",
      readers: ["`pick(a, b)` (via bids.amount)", "everyone (via an equal value)"],
    };
    expect(parse(formatAccess([row]))).to.deep.equal([row]);
  });

  it("reads back whatever it writes", () => {
    const name = fc.stringMatching(/^[A-Za-z_$][\w$]{0,6}$/);
    const unit = fc.constantFrom(..."``,,  \"'#\\[]().aé😀\u001b\u202e", "\\u0060");
    // Source text starts with a name, and is tidied to single spaces.
    const source = fc.tuple(name, fc.string({ unit })).map((parts) => parts.join("").replace(/ +/g, " ").trim());
    const row = fc.record({
      function: fc.oneof(
        name.map((contract) => `new ${contract}`),
        fc.tuple(fc.oneof(name, fc.constant("(no source)")), name).map((parts) => parts.join(".")),
      ),
      value: source,
      readers: fc.array(
        fc.oneof(
          name,
          fc.constantFrom("a contract with no source", "`#1`"),
          source.map((code) => `\`${code}\``),
        ),
        { minLength: 1, maxLength: 4 },
      ),
    });
    const summary = (all) => all.map((each) => `${each.readers.length} ${rowKey(each)}`).sort();
    const property = fc.property(fc.array(row, { maxLength: 5 }), (given) => {
      expect(summary(parse(formatAccess(given)))).to.deep.equal(summary(given));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("reads any line, or names it", () => {
    const property = fc.property(fc.string({ unit: fc.constantFrom(..."`,  \ta#") }), (line) => {
      try {
        for (const { readers } of parse(`A.f\n  x${line}`)) expect(readers).not.to.be.empty.and.not.include("");
      } catch (error) {
        expect(error.message).to.match(/^InvalidArguments: line 2 /);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });
});

describe("--expect-access", () => {
  const expectation = new Expectation(SAMPLE, "cofhe-report");
  const widened = rows.map((row) => (row.value === "log[i]" ? { ...row, readers: ["everyone"] } : row));
  const some = (all) => all.filter((row) => row.function === "Roles.note" || row.readers.includes("`auditor`"));

  it("prints the rows that differ, and no others", () => {
    expect(expectation.differences(rows, true)).to.equal(undefined);
    for (const differences of [expectation.differences(widened, true), expectation.differences(some(widened), false)])
      expect(differences.split("\n").slice(1, -1)).to.deep.equal([
        "Roles.note",
        "- log[i]  Roles, `founder`",
        "+ log[i]  everyone",
      ]);
  });

  it("misses what did not run only when all tests were to run", () => {
    expect(expectation.differences(some(rows), false)).to.equal(undefined);
    expect(expectation.differences(some(rows), true)).to.include("Roles.close\n- best  everyone");
  });

  it("takes a file with or without the rows that are no longer written", () => {
    const minor = (row) => ({ ...row, isMinor: true });
    const unwritten = minor({ function: "new Roles", value: "zero", readers: ["Roles"] });
    expect(formatAccess([...rows, unwritten])).to.equal(text);
    expect(expectation.differences([unwritten, minor(rows[0]), ...rows.slice(1)], true)).to.equal(undefined);
    // It became a temporary by losing its readers.
    const lost = minor({ ...rows[0], readers: ["Roles"] });
    expect(expectation.differences([lost, ...rows.slice(1)], true)).to.include("- emits Booked.amount");
  });

  it("takes a file that does not say by whose grant an account reads", () => {
    const withBest = (...readers) => rows.map((row) => (row.function === "Roles.close" ? { ...row, readers } : row));
    expect(expectation.differences(withBest("Roles", "everyone (via log)"), true)).to.equal(undefined);
    expect(expectation.differences(withBest("Roles", "sender (via log)"), true)).to.include(
      "+ best  Roles, sender (via log)",
    );
  });

  it("gives the command that makes a missing file, and refuses the report's own", () => {
    const missing = path.join(os.tmpdir(), "it's; gone.txt");
    expect(() => new Expectation(missing, "cofhe-report")).to.throw(
      `npx hardhat cofhe:check; cp cofhe-report/access.txt '${os.tmpdir()}/it'\\''s; gone.txt'`,
    );
    expect(() => new Expectation("out/../out/access.txt", "out")).to.throw("would always agree");
    expect(() => new Expectation(os.tmpdir(), "out")).to.throw("is not a file");
  });
});

describe("the memory of grants", () => {
  it("offers all of a contract's grantees for a handle that it has forgotten", () => {
    const grantees = new RecentGrantees(2);
    const grant = (handle, account, origin) =>
      grantees.note({
        stores: [],
        grants: [{ kind: "lasting", handle, origin, account, place: { address: "token" } }],
      });
    const accountsOf = (handle) => [...new Set(grantees.grantsOf(handle, ["token"]).map(({ account }) => account))];
    grant(1n, "alice", {});
    grant(2n, "bob", {});
    expect(accountsOf(1n)).to.deep.equal(["alice"]);
    grant(3n, "carol", {});
    grant(1n, "dave", { slot: "token:0" });
    expect(accountsOf(1n)).to.have.members(["alice", "bob", "carol", "dave"]);
    expect(accountsOf(3n)).to.deep.equal(["carol"]);
  });
});
