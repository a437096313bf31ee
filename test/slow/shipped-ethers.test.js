const { expect } = require("chai");
const fs = require("node:fs");
const { HEARS_ONLY_NEW_EVENTS } = require("../support/listening");
const { Project } = require("../support/project");

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";
const SHIPPED = "node_modules/hardhat-cofhe/vendor/hardhat-ethers";
const OLDEST = "counter-oldest-hardhat";
const KEY = `0x${"11".repeat(32)}`;

const on = (name, packages) => Project.linked(undefined, packages, Project.installed(name).path("node_modules"));

/** The packages of one installed project, with the ethers of another. */
function withEthersOf(other, name) {
  const project = on(name, { [HARDHAT_ETHERS]: null, ethers: null, "hardhat-cofhe": null });
  fs.symlinkSync(Project.installed(other).path("node_modules/ethers"), project.path("node_modules/ethers"));
  // Through a link, the plugin would find the ethers beside its real folder.
  const plugin = "node_modules/hardhat-cofhe";
  fs.cpSync(Project.installed(name).path(plugin), project.path(plugin), { recursive: true });
  return project;
}

/** For `Project.script`: each way to send one transaction of type 4, which this repository's ethers signs. */
const TYPE_4 = `
  const [signer] = await hre.ethers.getSigners();
  const to = "0x" + "12".repeat(20);
  const wallet = new (require(${JSON.stringify(require.resolve("ethers"))}).Wallet)("${KEY}");
  const authorization = await wallet.authorize({ address: to, nonce: 0, chainId: 31337 });
  const authorizationList = [{ ...authorization, signature: authorization.signature.serialized }];
  const request = { type: 4, authorizationList };
  const raw = await wallet.signTransaction({ ...request, to, chainId: 31337, gasLimit: 1e5, maxFeePerGas: 1e10 });
  const sends = {
    transaction: () => signer.sendTransaction({ to, authorizationList }),
    withGas: () => signer.sendTransaction({ ...request, to, gasLimit: 1e5 }),
    call: () => signer.call({ to, authorizationList }),
    estimate: () => signer.estimateGas({ to, authorizationList }),
    raw: () => hre.ethers.provider.broadcastTransaction(raw),
  };`;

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

  it("names the network, and sends an authorization", () =>
    project.script(
      `assert.equal((await hre.ethers.provider.getNetwork()).name, "hardhat");
       const [signer, delegate] = await hre.ethers.getSigners();
       const authorization = await signer.authorize({ address: delegate.address });
       assert.equal(hre.ethers.verifyAuthorization(authorization, authorization.signature), signer.address);
       const authorizationList = [authorization];
       assert.equal((await delegate.sendTransaction({ to: delegate.address, authorizationList })).type, 4);`,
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

  it("works on Hardhat 2.22.19 and ethers 6.10, which are older than it asks for", () => {
    const project = on(OLDEST, { [HARDHAT_ETHERS]: null });
    return project.script(
      `${HEARS_ONLY_NEW_EVENTS}
       assert.deepEqual([hre.version, hre.ethers.version], ["2.22.19", "6.10.0"]);
       assert.ok(Object.keys(require.cache).some((file) => file.includes("${SHIPPED}")));
       ${TYPE_4}
       await assert.rejects(sends.transaction(), /--save-dev ethers@\\^6.14 hardhat@\\^2.28$/);`,
      project.config(),
    );
  });

  it("says to upgrade an old ethers for type 4, and sends nothing", () => {
    const project = withEthersOf(OLDEST, "hardhat2-plain");
    return project.script(
      `${TYPE_4}
       const authorize = () => signer.authorize({ address: to });
       const throughContract = () => new hre.ethers.Contract(to, ["function f()"], signer).f(request);
       for (const send of [...Object.values(sends), authorize, throughContract])
         await assert.rejects(send(), /type 4 .* ethers 6.10.0\\. .*--save-dev ethers@\\^6.14$/);
       assert.equal(await hre.ethers.provider.getBlockNumber(), 0);
       assert.equal((await signer.sendTransaction({ to })).type, 2);`,
      project.config(),
    );
  });

  it("says to upgrade an old Hardhat, which would drop the authorizations", () => {
    const project = withEthersOf("hardhat2-plain", OLDEST);
    return project.script(
      `${TYPE_4}
       for (const send of Object.values(sends))
         await assert.rejects(send(), /type 4 .* Hardhat 2.22.19\\. .*--save-dev hardhat@\\^2.28$/);
       assert.equal(await hre.ethers.provider.getBlockNumber(), 0);
       assert.equal((await signer.authorize({ address: to })).address, to);`,
      project.config(),
    );
  });

  it("sends type 4 from an old Hardhat to a newer node, unless that Hardhat signs", async () => {
    const newer = on("hardhat2-plain");
    const node = await newer.startNode(newer.config());
    const project = withEthersOf("hardhat2-plain", OLDEST);
    const run = (body, network) =>
      project.script(TYPE_4 + body, ["--network", "other", ...project.config({ networks: { other: network } })]);
    try {
      await run("assert.equal((await sends.transaction()).type, 4);", { url: node.url });
      await run("await assert.rejects(sends.transaction(), /Hardhat 2.22.19/);", { url: node.url, accounts: [KEY] });
    } finally {
      await node.stop();
    }
  });
});
