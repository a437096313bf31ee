const { expect } = require("chai");
const { Contract, JsonRpcProvider } = require("ethers");
const { createClient } = require("hardhat-cofhe/client");
const { Project } = require("../support/project");

describe("beside other Hardhat tools", () => {
  let project;
  const using = (tool) => ["--config", `${tool}.config.ts`];
  before(() => (project = Project.installed("tools")));

  it("hardhat-toolbox, with TypeChain's types", async () => {
    expect(await project.hardhat(["test", "test/score.ts", ...using("toolbox")])).to.include("1 passing");
    project.write({
      "misuse.ts": `
        import hre from "hardhat";
        export async function misuse() {
          const score = (await hre.cofhe.client()).wrap(await hre.ethers.deployContract("Score", [1]));
          (await score.add(1n, { gasLimit: 1 })).wait();
          // @ts-expect-error
          await score.add();
          // @ts-expect-error
          await score.subtract(1n);
        }`,
    });
    await project.run("node_modules/.bin/tsc", ["--noEmit"]);
  });

  for (const order of ["deploy-before", "deploy-after"]) {
    it(`hardhat-deploy (${order}), in fixtures and when the node starts`, async () => {
      expect(await project.hardhat(["test", "test/deploy-fixture.ts", ...using(order)])).to.include("2 passing");
      const node = await project.startNode(using(order));
      const { address, abi } = JSON.parse(project.read("deployments/localhost/Score.json"));
      const provider = new JsonRpcProvider(node.url, 31337, { staticNetwork: true });
      expect(
        await (await createClient(await provider.getSigner())).wrap(new Contract(address, abi), abi).score(),
      ).to.equal(10n);
      await node.stop();
    });
  }

  it("Ignition", async () => {
    expect(await project.hardhat(["test", "test/ignition.ts", ...using("ignition")])).to.include("1 passing");
  });

  it("hardhat-gas-reporter", async () => {
    expect(await project.hardhat(["test", "test/score.ts", ...using("gas-reporter")])).to.match(
      /1 passing[^]*add\W[^\n]*\d{3},\d{3}/,
    );
  });

  it("solidity-coverage", async () => {
    const output = await project.hardhat(["coverage", "--testfiles", "test/score.ts", ...using("coverage")]);
    expect(output)
      .to.include("1 passing")
      .and.to.match(/Score\.sol +\| +100 /);
  });
});
