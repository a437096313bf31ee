const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { withAnvil } = require("../support/anvil");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");
const anywhere = require("./invariants/anywhere");
const { withBugs } = require("./invariants/bugs");

const read = (file) => fs.readFileSync(path.join(__dirname, "invariants", file), "utf8");
const FORMS = read("Forms.sol");

/** The same, with each input as a handle and a proof. */
const WITH_TODAYS_INPUTS = FORMS.replace(
  /FHE.sol";/,
  '$& import {externalEuint32, Impl as Today} from "./today/FHE.sol";',
)
  .replace(/InEuint32 calldata (\w+)/g, "externalEuint32 $1, bytes calldata proof")
  .replace(/FHE.asEuint32\((input|code)\)/g, "euint32.wrap(Today.verifyOne(externalEuint32.unwrap($1), 4, proof))");

const ON_HARDHAT_2 = `const { cofhe, ethers } = hre; await cofhe.mocks.deployMocks();
  require("node:fs").writeFileSync("purses.txt", (await (${anywhere})(assert, cofhe, ethers)).target);`;

/** The pool's other searches are long. They run when SEEDS is set. */
const QUICK = "^(?!passes Pool|finds Pool(Released|Again|Boundary|Collected))";

describe("expectInvariant", function () {
  this.timeout(process.env.SEEDS ? 0 : 600_000);

  describe("on Hardhat 2", () => {
    let project;
    before(() => {
      project = Project.linked();
      for (const name of ["Parts", "Invariants", "Pool", "Forms"])
        project.write({ [`contracts/${name}.sol`]: withBugs(read(`${name}.sol`)) });
      for (const name of ["behaviour", "bugs", "ordinary", "recall"])
        project.write({ [`test/${name}.js`]: read(`${name}.js`) });
      project.config({}, { name: "hardhat.config.js" });
    });

    it("behaves as its manual says, and the pool passes its ordinary tests", () =>
      project.hardhat(["test", "test/behaviour.js", "test/ordinary.js"]));

    it("finds each bug in few steps that can be pasted, and passes the sound twins", () =>
      project.hardhat(["test", "test/recall.js", "--grep", process.env.SEEDS ? "." : QUICK]));

    it("works against a node, and on a fork of that", async () => {
      const node = await project.startNode();
      try {
        await project.script(ON_HARDHAT_2, [
          "--network",
          "localhost",
          ...project.config({ networks: { localhost: { url: node.url } } }),
        ]);
        const onFork = `const { cofhe, ethers } = hre;
          const purses = await ethers.getContractAt("OpenPurses", "${project.read("purses.txt")}");
          const read = () => purses.supply();
          await assert.rejects(cofhe.mocks.expectInvariant(read, (supply) => supply < 60n), /after 1 call.*\\n.*OpenPurses.fund/);
          await hre.network.provider.send("hardhat_setStorageAt", [purses.target, "0x1", "0x${"a1".repeat(30)}0400"]);
          await assert.rejects(cofhe.mocks.expectInvariant(read, (supply) => supply < 60n), /before the fork.*setPlaintext/);
          await (${anywhere})(assert, cofhe, ethers);`;
        await project.script(onFork, project.config({ networks: { hardhat: { forking: { url: node.url } } } }));
      } finally {
        await node.stop();
      }
    });

    it("works on Anvil", () =>
      withAnvil([], ({ url }) =>
        project.script(ON_HARDHAT_2, ["--network", "anvil", ...project.config({ networks: { anvil: { url } } })]),
      ));

    it("works with cofhe-contracts 0.0.13, and with the inputs of 0.2", async () => {
      const earlier = Project.linked(undefined, { "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13" });
      await earlier.write({ "contracts/Forms.sol": FORMS }).script(ON_HARDHAT_2, earlier.config());
      const later = Project.linked().write({
        "contracts/Forms.sol": WITH_TODAYS_INPUTS,
        "contracts/today/FHE.sol": read("../../solidity/today/FHE.sol"),
      });
      await later.script(ON_HARDHAT_2.replace("encrypted 1\\)", "encrypted 1, the proof\\)"), later.config());
    });
  });

  describe("on Hardhat 3", () => {
    it("works with ethers, in process and against a node", async () => {
      const project = Hardhat3Project.on("hardhat3-ethers").write({ "contracts/Forms.sol": FORMS });
      const body = `const { cofhe, ethers } = await network.create(); await (${anywhere})(assert, cofhe, ethers);`;
      await project.script(body, project.config());
      const node = await project.startNode(project.config());
      const config = project.config({ networks: { localhost: { type: "http", url: node.url } } });
      await project.script(body, ["--network", "localhost", ...config]).finally(() => node.stop());
    });

    it("works with viem and node:test, and writes its steps for viem", async () => {
      const project = Hardhat3Project.on("hardhat3-viem").write({
        "contracts/Forms.sol": FORMS,
        "test/checks.js": `import assert from "node:assert/strict"; import { it } from "node:test"; import { network } from "hardhat";
          const { cofhe, viem } = await network.create();
          const sum = (values) => values.reduce((total, value) => total + value);
          async function breaks(...invariant) {
            const { message } = await cofhe.mocks.expectInvariant(...invariant).then(assert.fail, (error) => error);
            await new Function("cofhe", "viem", "return (async () => " + message.slice(message.indexOf("  {\\n")) + ")()")(cofhe, viem);
            await assert.rejects(cofhe.mocks.expectInvariant(...invariant), /fails at the start/);
          }
          it("reads handles", async () => {
            const purses = await viem.deployContract("Purses");
            await breaks(({ accounts }) => [accounts.slice(1).map((each) => purses.read.held([each]))], ([held]) => sum(held) < 500n);
          });
          it("reads ether", async () => {
            const [bank, chain] = [await viem.deployContract("Bank"), await viem.getPublicClient()];
            const read = ({ accounts }) => [accounts.map((each) => bank.read.savings([each])), chain.getBalance(bank)];
            await breaks(read, ([savings, ether]) => sum(savings.map(([amount]) => amount)) <= ether);
          });`,
      });
      const plugins = ["@nomicfoundation/hardhat-toolbox-viem"];
      expect(await project.hardhat(["test", "nodejs", ...project.config({}, { plugins })])).to.include("2 passing");
    });
  });
});
