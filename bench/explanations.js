// What it costs to be told why: each kind of explanation, against a revert that needs none. It uses the tests' contracts.
const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const { ROOT } = require("../scripts/root");
const { time } = require("./project/timing");
const { median } = require("./subjects");
const { header, ms, row, times } = require("./table");

const TURNS = 41;

/** Each sets a new contract up, as a test would, and gives the call to time. */
async function subjectsOn({ cofhe, ethers }) {
  const { Encryptable } = require("hardhat-cofhe");
  const [alice, bob] = await Promise.all((await ethers.getSigners()).slice(0, 2).map((each) => cofhe.client(each)));
  const failing = (call, message) => () => assert.rejects(call, message);
  return {
    "A revert of the contract's own": async (tally) => failing(() => tally.incrementThenFail(), /on purpose/),
    async "A missing `allowThis`"(tally) {
      await tally.incrementCarelessly();
      return failing(() => tally.increment(), /At: .*Workloads.sol/);
    },
    async "Another account's input"(tally) {
      const input = await bob.encrypt(Encryptable.uint32(5n));
      return failing(() => tally.set(input), /signer 1/);
    },
    async "A refused read"(tally) {
      await alice.wrap(tally).set(5n);
      return failing(() => bob.unseal(tally.count()), /Workloads.sol/);
    },
    async "`explain`"(tally) {
      await tally.increment();
      return async () => assert.match(await cofhe.mocks.explain(tally.count()), /readable by Tally/);
    },
  };
}

async function measure() {
  const hre = require("hardhat");
  await hre.run("compile", { quiet: true });
  const subjects = Object.entries(await subjectsOn(hre));
  const measured = subjects.map(() => []);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [index, [, prepare]] of subjects.entries())
      measured[index].push(await time(await prepare(await hre.ethers.deployContract("Tally"))));
  }
  header("Explanation", "The first", "After that", "Ratio to the first row");
  for (const [index, [first, ...later]] of measured.entries())
    row(subjects[index][0], ms(first), ms(median(later)), times(median(later) / median(measured[0])));
}

function printExplanations() {
  execFileSync(process.execPath, ["--require", "hardhat/register", __filename], { cwd: ROOT, stdio: "inherit" });
}

if (require.main === module) void measure();

module.exports = { printExplanations };
