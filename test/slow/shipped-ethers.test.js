const { expect } = require("chai");
const fs = require("node:fs");
const { HEARS_ONLY_NEW_EVENTS } = require("../support/listening");
const { Project } = require("../support/project");

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";
const SHIPPED = "node_modules/hardhat-cofhe/vendor/hardhat-ethers";

const on = (name, packages) => Project.linked(undefined, packages, Project.installed(name).path("node_modules"));

describe("hre.ethers in a Hardhat 2 project without hardhat-ethers", () => {
  let project;
  beforeEach(() => {
    project = on("hardhat2-plain");
    expect(fs.existsSync(project.path("node_modules", HARDHAT_ETHERS))).to.equal(false);
  });

  it("comes with its licence, and those of its dependencies", () => {
    for (const folder of [".", "node_modules/debug", "node_modules/lodash.isequal"])
      expect(project.read(`${SHIPPED}/${folder}/LICENSE`)).to.include("Permission is hereby granted");
  });

  it("gives contract.once no event from before it", () => project.script(HEARS_ONLY_NEW_EVENTS, project.config()));

  it("names the network, and signs an authorization", () =>
    project.script(
      `assert.equal((await hre.ethers.provider.getNetwork()).name, "hardhat");
       const [signer, delegate] = await hre.ethers.getSigners();
       const authorization = await signer.authorize({ address: delegate.address });
       assert.equal(hre.ethers.verifyAuthorization(authorization, authorization.signature), signer.address);`,
      project.config(),
    ));

  it("sends with fixed gas on localhost, so that a reverting transaction is mined", async () => {
    const node = await project.startNode(project.config());
    try {
      await project.script(
        `const to = "0x" + "12".repeat(20);
         await hre.network.provider.send("hardhat_setCode", [to, "0x60006000fd"]);
         const [signer] = await hre.ethers.getSigners();
         await assert.rejects(signer.sendTransaction({ to }), /reverted/);
         const [mined] = (await hre.ethers.provider.getBlock("latest", true)).prefetchedTransactions;
         assert.equal(mined.gasLimit, 16_777_216n);
         assert.equal((await hre.ethers.provider.getTransactionReceipt(mined.hash)).status, 0);`,
        ["--network", "localhost", ...project.config({ networks: { localhost: { url: node.url } } })],
      );
    } finally {
      await node.stop();
    }
  });

  it("is another plugin's where that sets one, before or after this plugin", async () => {
    const other = 'require("hardhat/config").extendEnvironment((hre) => (hre.ethers = { isOther: true }));';
    const ours = 'require("hardhat-cofhe");';
    for (const config of [other + ours, ours + other])
      await project.write({ "hardhat.config.js": config }).script("assert.equal(hre.ethers.isOther, true);");
  });

  it("has that plugin's types", () =>
    project
      .write({
        "typed.ts": `import hre from "hardhat";
          import "hardhat-cofhe";
          export const address = hre.ethers.getSigners().then(([signer]): string => signer.address);
          // @ts-expect-error: it takes an address
          void hre.ethers.getSigner(5);
          // @ts-expect-error: the provider is not \`any\`
          void hre.ethers.provider.nothing;`,
      })
      .run("node_modules/.bin/tsc", [
        ...["--noEmit", "--strict", "--skipLibCheck", "--esModuleInterop"],
        ...["--target", "es2022", "--module", "node16", "typed.ts"],
      ]));
});

describe("the shipped hardhat-ethers", () => {
  it("is not loaded where the project has its own", () => {
    const project = on("counter");
    return project.script(
      `await hre.ethers.getSigners();
       assert.deepEqual(Object.keys(require.cache).filter((file) => file.includes("${SHIPPED}")), []);`,
      project.config(),
    );
  });

  it("works on Hardhat 2.22.19, which is older than it asks for", () => {
    const project = on("counter-oldest-hardhat", { [HARDHAT_ETHERS]: null });
    return project.script(
      `${HEARS_ONLY_NEW_EVENTS}
       assert.ok(Object.keys(require.cache).some((file) => file.includes("${SHIPPED}")));`,
      project.config(),
    );
  });
});
