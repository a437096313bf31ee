// Reads docs/tutorial.md as its reader does: the paragraph above each block says what to do with it.
const { expect } = require("chai");
const fs = require("node:fs");

const PAGE = fs.readFileSync(require.resolve("../../docs/tutorial.md"), "utf8");
const RUN = "npx hardhat ";

function codeBlocks() {
  const page = PAGE.replace(/^<!--.*-->$/gm, "");
  return [...page.matchAll(/([^]*?)^```(\w*)\n([^]*?)^```$/gm)].map(([, above, language, code]) => ({
    instruction: above.trim().split("\n\n").at(-1).replaceAll("\n", " "),
    language,
    code,
  }));
}

function applyDiff(text, diff) {
  const side = (without) => diff.replace(new RegExp(`^\\${without}.*\n`, "gm"), "").replace(/^./gm, "");
  expect(text.split(side("+")), `the lines of this diff must occur once:\n${diff}`).to.have.length(2);
  return text.replace(side("+"), () => side("-"));
}

function edit(project, { instruction, language, code }) {
  const [, file] = /`([\w/.]+\.(?:sol|js|ts))`/.exec(instruction) ?? [];
  if (file === undefined) throw new Error(`No file is named above this block:\n${code}`);
  const write = (text) => project.write({ [file]: text });

  if (language === "diff") return write(applyDiff(project.read(file), code));
  if (instruction.includes("Save this as")) return write(code);
  if (instruction.includes("to the end of")) return write(project.read(file) + code);
  if (instruction.includes("before the last `}`")) return write(project.read(file).replace(/}\n$/, () => `${code}}\n`));
  throw new Error(`"${instruction}" does not say where its block goes.`);
}

/** Each line that is shown must be printed, in the same order. `…` stands for any text, and Mocha may add a time. */
function expectShown(output, shown) {
  const printed = output.split("\n").map((line) => line.trim());
  let next = 0;
  for (const line of shown.split("\n").map((each) => each.trim())) {
    if (line === "") continue;
    const parts = line.split("…").map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}( \\(\\d+m?s\\))?$`);
    const index = printed.findIndex((each, position) => position >= next && pattern.test(each));
    expect(index, `the tutorial shows\n${line}\nbut the output is\n${output}`).not.to.equal(-1);
    next = index + 1;
  }
}

/** A command must fail if the page shows a failed test or a finding under it, and succeed otherwise. */
async function run(project, command, shown) {
  expect(shown?.language, `the block after ${command}`).to.equal("text");
  const args = command.slice(RUN.length).trim().split(" ");
  const mustFail = /\d failing|^\s*Write:/m.test(shown.code);
  const output = await (mustFail ? project.hardhatFails(args) : project.hardhat(args));
  expectShown(output, shown.code);
}

/** Makes each edit and runs each command, but for the one that installs. Gives how many outputs it compared. */
async function followTutorial(project) {
  const blocks = codeBlocks();
  let compared = 0;
  while (blocks.length > 0) {
    const block = blocks.shift();
    if (block.language !== "sh") {
      edit(project, block);
    } else if (block.code.startsWith(RUN)) {
      await run(project, block.code, blocks.shift());
      compared++;
    }
  }
  return compared;
}

module.exports = { expectShown, followTutorial };
