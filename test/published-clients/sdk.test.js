const { expect } = require("chai");
const fs = require("node:fs");
const { LOCALCOFHE_KEYS } = require("../../dist/runtime/networks/presets");
const { counterProject } = require("../support/counter");
const { Project } = require("../support/project");

async function projectWith(packages) {
  const project = Project.linked("fixtures/counter", packages);
  fs.cpSync((await counterProject()).path("artifacts"), project.path("artifacts"), { recursive: true });
  return project.write({ "sdk.js": fs.readFileSync(require.resolve("./sdk-behaviour.js")) });
}

describe("@cofhe/sdk", () => {
  it("and cofhejs are asked for by their install commands", async () => {
    const project = await projectWith({ "@cofhe/sdk": null, cofhejs: null });
    await project.script(
      `const [signer] = await hre.ethers.getSigners();
       await assert.rejects(hre.cofhe.createClientWithBatteries(), /npm install --save-dev @cofhe.sdk/);
       await assert.rejects(hre.cofhe.initializeWithHardhatSigner(signer), /npm install --save-dev cofhejs/);`,
      ["--no-compile", ...project.config()],
    );
  });

  for (const [version, name] of [
    ["0.4.0", "cofhe-sdk-0.4.0"],
    ["0.5.1", "@cofhe/sdk"],
  ]) {
    describe(version, () => {
      let project;
      const test = async (...args) =>
        expect(await project.hardhat(["test", "sdk.js", "--no-compile", ...args])).to.include("6 passing");

      before(async () => {
        project = await projectWith({ "@cofhe/sdk": name });
        expect(JSON.parse(project.read("node_modules/@cofhe/sdk/package.json")).version).to.equal(version);
      });

      it("works in process", () => test(...project.config()));

      it("takes another sender's input with verifyInputs: false", () =>
        project.script(
          `const client = await hre.cofhe.createClientWithBatteries((await hre.ethers.getSigners())[1]);
           const counter = await hre.ethers.deployContract("Counter");
           await counter.reset(...(await client.encryptInputs([require("@cofhe/sdk").Encryptable.uint32(3n)]).execute()));
           await hre.cofhe.mocks.expectPlaintext(counter.count(), 3n);`,
          ["--no-compile", ...project.config({ cofhe: { verifyInputs: false } })],
        ));

      it("works against a node", async () => {
        const node = await project.startNode(project.config());
        await test("--network", "node", ...project.config({ networks: { node: { url: node.url } } }));
        await project.script(
          `const client = await hre.cofhe.createClientWithBatteries();
           const [input] = await client.encryptInputs([require("@cofhe/sdk").Encryptable.uint32(3n)]).execute();
           await hre.cofhe.mocks.expectPlaintext(input.ctHash, 3n);`,
          [
            "--no-compile",
            "--network",
            "keyed",
            ...project.config({ networks: { keyed: { url: node.url, accounts: LOCALCOFHE_KEYS } } }),
          ],
        );
        await node.stop();
      });
    });
  }
});
