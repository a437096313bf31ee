const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, pack } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { inTurns, PEAK } = require("./subjects");
const { header, ms, ratioCells, row, times } = require("./table");

const TESTS_A_CONTRACT = 10;
const REMAPPING = ["--remappings", "hardhat-cofhe/=node_modules/hardhat-cofhe/"];

/** Each test makes three transfers. */
const testContract = (number) => `contract Ledger${number}Test is LedgerTest {}`;
const BASE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;
import {Test} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {Ledger} from "../src/Workloads.sol";
abstract contract LedgerTest is Test, CoFheTest {
  address alice = makeAddr("alice");
  Ledger ledger;
  function setUp() public { ledger = new Ledger(); }
  function transfers(uint64 amount) internal {
    for (uint256 i = 0; i < 3; ++i) ledger.transfer(alice, amount);
    assertHashValue(ledger.balanceOf(alice), 3 * amount);
  }
  ${Array.from({ length: TESTS_A_CONTRACT }, (_, index) => `function test${index}() public { transfers(${1 + index}); }`).join("\n")}
}`;

function printFoundryCheck() {
  const cwd = installProject("bench-foundry", "bench/foundry-project", { "hardhat-cofhe": pack() });
  fs.cpSync(path.join(ROOT, "test/solidity/Workloads.sol"), path.join(cwd, "src/Workloads.sol"));
  fs.cpSync(path.join(ROOT, "fixtures/foundry/solc.js"), path.join(cwd, "solc.js"));
  fs.writeFileSync(path.join(cwd, "peak.js"), PEAK);
  // Forge itself, without the launcher in its npm package.
  const platform = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const PATH = [path.join(cwd, `node_modules/@foundry-rs/forge-${platform}/bin`), process.env.PATH].join(
    path.delimiter,
  );

  const measure = (tests) => {
    const folder = `tests-${tests}`;
    const contracts = Array.from({ length: tests / TESTS_A_CONTRACT }, (_, number) => testContract(number));
    fs.mkdirSync(path.join(cwd, folder));
    fs.writeFileSync(path.join(cwd, folder, "Ledger.t.sol"), [BASE, ...contracts].join("\n"));
    const env = { ...process.env, PATH, FOUNDRY_TEST: folder, FOUNDRY_ISOLATE: "true" };
    const commands = {
      forge: ["forge", ["test", "--json", "-vvv", ...REMAPPING]],
      check: [process.execPath, ["--require", "./peak.js", "node_modules/.bin/cofhe-check", "--", ...REMAPPING]],
    };
    const run = (subject) => {
      const file = path.join(cwd, "output.txt");
      const output = fs.openSync(file, "w");
      const start = performance.now();
      const { status } = spawnSync(...commands[subject], { cwd, env, stdio: ["ignore", output, "ignore"] });
      const elapsed = performance.now() - start;
      fs.closeSync(output);
      if (subject === "forge" && status === 0) return { ms: elapsed, megabytes: fs.statSync(file).size / 2 ** 20 };
      const text = fs.readFileSync(file, "utf8");
      if (!text.includes(`${tests} checked in full`)) throw new Error(`${subject} failed:\n${text.slice(0, 4000)}`);
      return { ms: elapsed, megabytes: Number(/^peak (.*)/m.exec(text)[1]) };
    };
    Object.keys(commands).forEach(run);
    return inTurns(5, Object.keys(commands), run);
  };

  const [few, many] = [50, 500].map((tests) => ({ tests, ...measure(tests) }));
  const megabytes = (each) => `${each.megabytes.toFixed(0)} MB`;
  header("Tests, warm", "`forge test --json -vvv`", "Its output", "`cofhe-check`", "Its memory", "Ratio", "Target");
  for (const { tests, forge, check } of [few, many])
    row(tests, ms(forge.ms), megabytes(forge), ms(check.ms), megabytes(check), ...ratioCells(check.ms / forge.ms, 2));
  header("`cofhe-check` at ten times the tests", "Ratio");
  row("Time", times(many.check.ms / few.check.ms));
  row("Memory", times(many.check.megabytes / few.check.megabytes));
}

module.exports = { printFoundryCheck };
