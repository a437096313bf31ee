const { expect } = require("chai");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { counterProject, COUNTS } = require("../support/counter");
const { Project } = require("../support/project");
const { NAMES_EVERY_REVERT } = require("../support/recorded-reverts");

const PRISTINE = `
  const hre = require("hardhat"), assert = require("node:assert/strict");
  it("starts on an untouched chain, with stack traces and without tfhe", async () => {
    assert.equal(await hre.ethers.provider.getBlockNumber(), 0);
    for (const signer of await hre.ethers.getSigners()) assert.equal(await signer.getNonce(), 0);
    ${COUNTS}
    const stranger = (await hre.ethers.getSigners())[1];
    await assert.rejects(counter.connect(stranger).reveal(), ({ stack }) => /at Counter.reveal \\(contracts.Counter.sol:\\d+/.test(stack));
    await require("chai").expect(counter.count()).to.decryptTo(1);
    assert.deepEqual(Object.keys(require.cache).filter((file) => /tfhe|cofhejs.dist|@cofhe|gateway/.test(file)), []);
  });`;

describe("installing the mocks in a project", () => {
  let project;
  before(async () => (project = await counterProject()));

  it("starts the chain and runs a first call without loading ethers", () =>
    project.script(
      `await hre.network.provider.send("eth_call", [{ data: "0x00" }]);
       assert.notEqual(await hre.network.provider.send("eth_getCode", ["${TASK_MANAGER_ADDRESS}"]), "0x");
       assert.deepEqual(Object.keys(require.cache).filter((file) => /node_modules.ethers.lib/.test(file)), []);`,
      project.config(),
    ));

  it("leaves a cold project's chain, sources and artifacts its own, though it has contracts of our names", async () => {
    const cold = Project.linked("fixtures/counter").write({
      "contracts/Own.sol":
        "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;\ncontract ACL { uint8 public own = 1; }\ncontract MockTaskManager { uint8 public own = 2; }",
      "pristine.js": `${PRISTINE}
          it("uses its own contracts", async () => {
            for (const [name, own] of [["ACL", 1n], ["MockTaskManager", 2n]]) assert.equal(await (await hre.ethers.deployContract(name)).own(), own);
          });`,
    });
    expect(await cold.hardhat(["test", "pristine.js"])).to.include("2 passing");
    expect(fs.readdirSync(cold.path("contracts"))).to.have.members(["Counter.sol", "Own.sol"]);
    expect(fs.readdirSync(cold.path("artifacts"))).to.have.members([
      "@fhenixprotocol",
      "@openzeppelin",
      "build-info",
      "contracts",
    ]);
  });

  it("passes the counter's tests on both generations of cofhe-contracts, with Sepolia's handles", async () => {
    const earlier = Project.linked("fixtures/counter", {
      "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13",
    });
    const sepolia = `
        const counter = await hre.ethers.deployContract("Counter");
        assert.equal(BigInt(await counter.count()), 0x62e83fbfdb28600fc2055640374222e623c6707f29b7ac7f3758fc56bcf08400n);
        await counter.increment();
        assert.equal(BigInt(await counter.count()), 0xf4b982aeb531d1c2fdeb3f64b030656a02036cc6ca7d2155bf4a8e927b210400n);
        console.log(typeof (await counter.count()));`;
    for (const [each, handleType] of [
      [earlier, "bigint"],
      [project, "string"],
    ]) {
      expect(await each.hardhat(["test"])).to.include("7 passing");
      expect(await each.script(sepolia)).to.include(handleType);
    }
  });

  it("has Hardhat name every recorded revert", () => project.script(NAMES_EVERY_REVERT, project.config()));

  it("serves parallel workers", async () => {
    project.write({
      "first.js": PRISTINE,
      "second.js":
        'it("has the matchers", () => require("chai").expect(require("chai").expect(0).decryptTo).to.be.a("function"));',
    });
    expect(
      await project.hardhat(["test", "--parallel", "first.js", "second.js", ...project.config({ mocha: { jobs: 2 } })]),
    ).to.include("2 passing");
  });

  it("serves a custom task and the console, and prints nothing there", async () => {
    const code = `require("hardhat/config").task("count", async (_, hre) => { ${COUNTS} console.log("counted"); });`;
    expect(await project.hardhat(["count", ...project.config({}, { code })])).to.equal("counted\n");
    const line = `ethers.provider.getCode("${TASK_MANAGER_ADDRESS}").then((code) => console.log("size", code.length))`;
    expect(await project.run("sh", ["-c", 'echo "$0" | node_modules/.bin/hardhat console', line])).to.match(
      /size \d{5}/,
    );
  });

  it("works with interval mining", () =>
    project.script(
      `${COUNTS} const client = await hre.cofhe.client();
         await (await client.wrap(counter).reset(9)).wait();
         assert.equal(await client.wrap(counter).count(), 9n);`,
      project.config({ networks: { hardhat: { mining: { auto: false, interval: 50 } } } }),
    ));

  it("leaves transactions priced as they are without the plugin", async () => {
    const fees = `const [from] = await hre.network.provider.send("eth_accounts");
        const hash = await hre.network.provider.send("eth_sendTransaction", [{ from, to: from }]);
        const { maxFeePerGas, maxPriorityFeePerGas, gas } = await hre.network.provider.send("eth_getTransactionByHash", [hash]);
        console.log(hash, maxFeePerGas, maxPriorityFeePerGas, gas);`;
    project.write({ "plain.config.js": 'module.exports = { solidity: "0.8.28" };' });
    expect(await project.script(fees, project.config())).to.equal(
      await project.script(fees, ["--no-compile", "--config", "plain.config.js"]),
    );
  });

  it("waits to be asked under COFHE_SKIP_MOCKS_DEPLOY, and helpers say so meanwhile", () =>
    project.script(
      `const { mocks } = hre.cofhe;
         for (const helper of [() => mocks.getPlaintext(0x0400n), () => mocks.setPlaintext(0x0400n, 1), mocks.enableLogs, mocks.getMockACL, hre.cofhe.client]) {
           await assert.rejects(helper(), /NoMocks: .*task:cofhe-mocks:deploy/);
         }
         await mocks.deployMocks({ deployTestBed: true });
         await hre.network.provider.send("hardhat_reset");
         ${COUNTS}`,
      project.config(),
      { COFHE_SKIP_MOCKS_DEPLOY: "true" },
    ));

  it("works under the names of the plugins that it replaces", async () => {
    for (const name of ["cofhe-hardhat-plugin", "@cofhe/hardhat-plugin"]) {
      const renamed = Project.linked("fixtures/counter", { "hardhat-cofhe": null });
      // A copy, so that the package cannot find itself under its own name.
      for (const part of ["package.json", "dist"])
        fs.cpSync(
          require.resolve("../../package.json").replace("package.json", part),
          renamed.path("node_modules", name, part),
          { recursive: true },
        );
      for (const file of ["hardhat.config.ts", "tasks/counter.ts", "test/counter.test.ts"])
        renamed.write({ [file]: renamed.read(file).replaceAll('"hardhat-cofhe', `"${name}`) });
      fs.cpSync(project.path("artifacts"), renamed.path("artifacts"), { recursive: true });
      expect(await renamed.hardhat(["test", "--no-compile"])).to.include("7 passing");
    }
  });

  it("names the solc to install", async () => {
    expect(
      await project.hardhatFails([
        "compile",
        ...project.config({ solidity: "0.8.27", paths: { cache: "other-cache" } }),
      ]),
    ).to.include("solc@0.8.27");
  });

  it("sends a live network no request, and an unknown local one only a question", async () => {
    const methods = [];
    const server = http.createServer(async (request, response) => {
      const { id, method } = JSON.parse(Buffer.concat(await request.toArray()));
      methods.push(method);
      response.end(JSON.stringify({ jsonrpc: "2.0", id, result: "Geth/v1" }));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { port } = server.address();
    // This form of the loopback address passes for an outside host.
    const networks = {
      live: { url: `http://[::ffff:127.0.0.1]:${port}` },
      tunnel: { url: `http://127.0.0.1:${port}`, chainId: 1 },
      local: { url: `http://127.0.0.1:${port}` },
    };
    const on = (network) => ["--network", network, ...project.config({ networks })];
    project.write({ "idle.js": 'it("asks no chain", () => {});' });

    for (const network of ["live", "tunnel"]) await project.hardhat(["test", "idle.js", ...on(network)]);
    expect(await project.hardhat(["task:cofhe-mocks:deploy", ...on("live")])).to.include("not a development chain");
    expect(
      await project.hardhatFails(["task:cofhe:usefaucet", "--address", TASK_MANAGER_ADDRESS, ...on("live")]),
    ).to.include("is neither");
    await project.script(
      "await assert.rejects(hre.cofhe.mocks.getPlaintext(0x0400n), /not a development chain/);",
      on("live"),
    );
    expect(methods).to.deep.equal([]);
    expect(await project.hardhat(["test", "idle.js", ...on("local")])).to.include("not a development chain");
    expect(methods).to.deep.equal(["web3_clientVersion"]);
    server.close();
  });
});
