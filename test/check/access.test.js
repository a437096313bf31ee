const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { formatAccess, parseAccess } = require("../../dist/check/access/access-file");
const { Expectation } = require("../../dist/check/access/expectation");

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

  it("gives the command that makes a missing file, and refuses the report's own", () => {
    const missing = path.join(os.tmpdir(), "it's; gone.txt");
    expect(() => new Expectation(missing, "cofhe-report")).to.throw(
      `npx hardhat cofhe:check; cp cofhe-report/access.txt '${os.tmpdir()}/it'\\''s; gone.txt'`,
    );
    expect(() => new Expectation("out/../out/access.txt", "out")).to.throw("would always agree");
    expect(() => new Expectation(os.tmpdir(), "out")).to.throw("is not a file");
  });
});
