const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");

/** How many tests slow/foundry/EveryBase.sol has. */
const EVERY_BASE = 10;

const solidity = (file) => fs.readFileSync(path.join(__dirname, "../slow/foundry", file), "utf8");

/** The test library for today's protocol, and its contracts, as files of this folder. */
const todaysSources = (folder) =>
  Object.fromEntries(
    ["FHE", "Box", "ListKeeper", "Sharing"].map((name) => [
      `${folder}/${name}.sol`,
      solidity(`../../solidity/today/${name}.sol`),
    ]),
  );

const remap = (remappings) => remappings.flatMap((remapping) => ["--remappings", remapping]);

/** Each test's result by name. */
async function runForgeTests(project, args = [], env = {}) {
  const { output } = await project.start("node", ["forge.js", "test", "--json", "-vv", ...args], env).done;
  const report = output.split("\n").find((line) => line.startsWith("{"));
  if (report === undefined) throw new Error(output);
  return Object.assign({}, ...Object.values(JSON.parse(report)).map((suite) => suite.test_results));
}

const failures = (results) =>
  Object.fromEntries(
    Object.entries(results)
      .filter(([, { status }]) => status !== "Success")
      .map(([name, { reason }]) => [name, reason]),
  );

/** For the result of a test in which a contract has forgotten FHE.allowThis. */
function expectExplained({ reason, decoded_logs: logs }) {
  expect(reason).to.match(/^ACLNotAllowed\(\d+.*, 0x[0-9a-fA-F]{40}\)$/);
  expect(logs.join("\n")).to.match(/^CoFHE reverted with ACLNotAllowed\. .*\nFix: Call FHE\.allowThis\(value\)/);
}

module.exports = { EVERY_BASE, expectExplained, failures, remap, runForgeTests, solidity, todaysSources };
