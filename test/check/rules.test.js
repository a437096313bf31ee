const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { RULES } = require("../../dist/check/rules");
const { ROOT } = require("../../scripts/root");

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const filesIn = (folder, ending) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => path.join(folder, file));
const ids = RULES.map(({ id }) => id);

describe("each rule", () => {
  it("has a row in the manual, and a section with a bug, its fix and what it leaves alone", () => {
    const [table, ...sections] = read("docs/rules.md").split(/^## /m);
    expect(table.match(/(?<=^\| \[`)[\w-]+/gm)).to.deep.equal(ids);
    expect(sections.map((section) => /^`(.*)`/.exec(section)[1])).to.deep.equal(ids);
    for (const section of sections)
      expect(section).to.match(/```solidity[^]*\*\*The fix\*\*[^]*```solidity[^]*\*\*It leaves alone:\*\*\n\n- /);
  });

  it("has a case", () => {
    const marks = ["test/solidity", "test/slow/outcomes", "test/slow/foundry/check"]
      .flatMap((folder) => filesIn(folder, ".sol"))
      .flatMap((file) => read(file).match(/(?<=\/\/ finds )[^:\n]*/g) ?? []);
    expect(marks.join(" ").split(" ")).to.include.members(ids);
  });

  it("is named nowhere outside rules/", () => {
    const others = filesIn("src", ".ts").filter((file) => !file.startsWith(path.join("src", "check", "rules")));
    expect(others.filter((file) => ids.some((id) => read(file).includes(id)))).to.deep.equal([]);
  });
});
