const { expect } = require("chai");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { once } = require("node:events");
const http = require("node:http");
const { copySources } = require("../../scripts/installed-projects");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { freePort, httpProvider } = require("../support/project");

const call = (url, method, ...params) => httpProvider(url).request({ method, params });
const simulated = (settings) => ({ type: "edr-simulated", ...settings });

describe("on Hardhat 3", () => {
  let project;
  const script = (body, settings, env) => project.script(body, ["--no-compile", ...project.config(settings)], env);

  before(async () => {
    project = Hardhat3Project.on("hardhat3-ethers");
    copySources("test/solidity/Workloads.sol", project.path("contracts/Workloads.sol"));
    await project.hardhat(["build", ...project.config()]);
  });

  it("has every member of hre.cofhe on each connection, and the mocks at block 0 of its own chain", () =>
    script(
      `const connections = [await network.create(), await network.create({ chainType: "op" }), await network.getOrCreate("node")];
       for (const { cofhe, ethers, provider } of connections) {
         const members = [...Object.keys(cofhe), ...Object.keys(cofhe.mocks).map((key) => "mocks." + key)];
         assert.deepEqual(members.sort(), ${JSON.stringify(require("../public-interface.json")["hre.cofhe"])});
         assert.equal(await provider.send("eth_blockNumber"), "0x0");
         const tally = await ethers.deployContract("Tally");
         await tally.increment();
         await cofhe.mocks.expectPlaintext(tally.count(), 1n);
         assert.equal(await (await cofhe.mocks.getMockTaskManager()).verifierSigner(), ethers.ZeroAddress);
       }
       await assert.rejects(connections[0].cofhe.mocks.getPlaintext("0x" + "ab".repeat(30) + "0400"), / cofhe.mocks.setPlaintext/);`,
      { cofhe: { verifyInputs: false } },
    ));

  it("has matchers that ask the connection used last, or the one that they are given", () =>
    script(
      `import { expect } from "chai";
       const [first, second] = [await network.create(), await network.create()];
       const [one, two] = [await first.ethers.deployContract("Tally"), await second.ethers.deployContract("Tally")];
       await one.increment();
       const handle = await one.count();
       await expect(two.count()).to.decryptTo(0n);
       await assert.rejects(async () => await expect(handle).to.decryptTo(1n), /InputNotInMockStorage/);
       await expect(handle).to.decryptTo(1n, first);
       await Promise.all([expect(two.count()).to.decryptTo(0n, second), expect(one.count()).to.decryptTo(1n, first)]);`,
    ));

  it("refuses a bad config block, and an old hardfork where the mocks are asked for", async () => {
    expect(await project.hardhatFails(["clean", ...project.config({ cofhe: { logMocks: "yes" } })])).to.include(
      'cofhe.logMocks is "yes", and takes true or false.',
    );
    await script(
      `const { cofhe } = await network.create();
       await assert.rejects(cofhe.client(), /networks.default.hardfork is "shanghai"/);`,
      { networks: { default: simulated({ hardfork: "shanghai" }) } },
    );
  });

  it("has the presets, whose bad variables disturb no other network", () =>
    script(
      `const { localcofhe, "eth-sepolia": sepolia, "arb-sepolia": own } = hre.config.networks;
       assert.deepEqual([await localcofhe.url.getUrl(), sepolia.chainId, own.type], ["http://127.0.0.1:42069", 11155111, "edr-simulated"]);
       await network.create({ override: { chainId: 1337 } });
       await assert.rejects(network.create("eth-sepolia"), /Invalid URL/);
       process.env.SEPOLIA_RPC_URL = "http://127.0.0.1:1";
       const { createHardhatRuntimeEnvironment } = await import("hardhat/hre");
       const other = await createHardhatRuntimeEnvironment({ plugins: hre.userConfig.plugins });
       await assert.rejects(other.network.create("eth-sepolia"), /PRIVATE_KEY, which must be 64 hex digits/);`,
      { networks: { "arb-sepolia": simulated() } },
      { PRIVATE_KEY: "short", SEPOLIA_RPC_URL: "no url" },
    ));

  it("sends a live network nothing", async () => {
    const asked = [];
    const server = http.createServer((request, response) => (asked.push(request.url), response.end()));
    await once(server.listen(0, "127.0.0.1"), "listening");
    // The loopback address, in a form that the plugin does not take for one.
    const live = { type: "http", chainId: 11155111, url: `http://[::ffff:127.0.0.1]:${server.address().port}` };
    await script(
      `const { cofhe } = await network.create("live");
       for (const action of [() => cofhe.client(), () => cofhe.mocks.getPlaintext(1n), () => cofhe.mocks.enableLogs()])
         await assert.rejects(action, /"live" has no CoFHE mocks/);
       await cofhe.mocks.deployMocks();`,
      { networks: { live } },
      { HH_TEST: "true" },
    ).finally(() => server.close());
    expect(asked).to.deep.equal([]);
  });

  it("uses the same gas with a fixed limit, but then mines a failing transaction", () =>
    script(
      `const outcomes = [];
       for (const gas of ["auto", 16777216]) {
         const { ethers } = await network.create({ override: { gas } });
         const tally = await ethers.deployContract("Tally");
         const { gasUsed } = await (await tally.incrementCarelessly()).wait();
         await assert.rejects(tally.increment(), /call FHE.allowThis/);
         outcomes.push([gasUsed, await ethers.provider.getBlockNumber()]);
       }
       assert.deepEqual(outcomes, [[outcomes[0][0], 2], [outcomes[0][0], 3]]);`,
    ));

  it("tells a test with no client to wrap a contract that it gave a plain value", () =>
    script(
      `const tally = await (await network.create()).ethers.deployContract("Tally");
       await assert.rejects(tally.set(5), /\\(await cofhe.client\\(signer\\)\\).wrap\\(contract\\).set/);`,
    ));

  it("keeps the mocks out of --gas-stats, and counts each transaction once", async () => {
    project.write({
      "test/gas.js": `import { network } from "hardhat";
        it("calls the ACL", async () => {
          const { cofhe, ethers } = await network.create();
          const tally = await ethers.deployContract("Tally");
          for (const _ of [1, 2, 3]) await tally.increment();
          await (await cofhe.mocks.getMockACL()).isAllowed(await tally.count(), tally);
        });`,
    });
    const config = project.config(
      {},
      { plugins: ["@nomicfoundation/hardhat-ethers", "@nomicfoundation/hardhat-mocha"] },
    );
    expect(await project.hardhat(["test", "mocha", "--no-compile", "--gas-stats", ...config]))
      .to.match(/increment .*│ 3 +║/)
      .and.not.to.include("ACL.sol");
  });

  describe("hardhat node", () => {
    let node, local, onNode;

    before(async () => {
      node = await project.startNode(project.config());
      local = project.config({ networks: { localhost: { type: "http", url: node.url } } }, { name: "node.config.js" });
      onNode = [...local, "--network", "localhost"];
    });

    after(() => node.stop());

    it("starts at block 0 with the mocks, and says so", async () => {
      expect(node.output).to.include('CoFHE mocks are on the "node" network.');
      expect(await call(node.url, "eth_blockNumber")).to.equal("0x0");
      expect(await call(node.url, "eth_getCode", TASK_MANAGER_ADDRESS, "latest")).not.to.equal("0x");
    });

    it("serves a client, explains a revert once, answers the tasks, and can be forked", async () => {
      const output = await project.script(
        `const { cofhe, ethers } = await network.create();
         const [tally, careless] = [await ethers.deployContract("Tally"), await ethers.deployContract("Tally")];
         await (await cofhe.client()).wrap(tally).set(41n);
         const { hash } = await cofhe.mocks.withLogs("on the node", () => tally.increment());
         await careless.incrementCarelessly();
         await assert.rejects(careless.increment(), ({ message }) => message.split("call FHE.allowThis").length === 2);

         const fork = await network.create({ network: "default", override: { forking: { url: "${node.url}" } } });
         const forked = await fork.ethers.getContractAt("Tally", tally.target);
         await fork.cofhe.mocks.expectPlaintext(forked.count(), 42n);
         await forked.increment();
         assert.equal(await (await fork.cofhe.client()).unseal(forked.count()), 43n);
         console.log(JSON.stringify({ hash, handle: await tally.count() }));`,
        ["--no-compile", ...onNode],
      );
      const { hash, handle } = JSON.parse(output.trim().split("\n").at(-1));
      expect(node.output).to.include("├ FHE.add ").and.not.to.include("MockFailed");
      const trace = JSON.parse(await project.hardhat(["cofhe:trace", hash, "--json", ...local]));
      expect(trace.operations[0]).to.include({ name: "add", handle, value: "42" });
      expect(await project.hardhat(["cofhe:explain", handle, "--depth", "0", ...onNode])).to.include("[42] = FHE.add");
      expect(await project.hardhatFails(["cofhe:explain", handle, "--depth", "x", ...onNode])).to.include(
        '--depth is "x"',
      );
    });

    it("names what Ignition deployed, after a build with the default profile has replaced its own", async () => {
      project.write({
        "ignition/modules/tally.js": `import { buildModule } from "@nomicfoundation/hardhat-ignition/modules";
          export default buildModule("M", (m) => ({ tally: m.contract("Tally") }));`,
      });
      const plugins = ["@nomicfoundation/hardhat-ignition-ethers"];
      const networks = { localhost: { type: "http", url: node.url } };
      const flags = [
        ...project.config({ networks }, { name: "ignition.config.js", plugins }),
        "--network",
        "localhost",
      ];
      const [, address] = /M#Tally - (\w+)/.exec(
        await project.hardhat(["ignition", "deploy", "ignition/modules/tally.js", ...flags]),
      );
      await project.script(
        `const { cofhe, ethers } = await network.create();
         const tally = await ethers.getContractAt("Tally", "${address}");
         assert.notEqual(await tally.getDeployedCode(), (await hre.artifacts.readArtifact("Tally")).deployedBytecode);
         await tally.incrementCarelessly();
         await assert.rejects(tally.increment(), /In Tally.incrementCarelessly, .*At: +contracts.Workloads.sol:32/s);
         await assert.rejects((await cofhe.client()).unseal(tally.count()), /In Tally.incrementCarelessly .contracts.Workloads.sol:32/);`,
        flags,
      );
    });

    it("has the faucet and the log switch, under both plugins' names", async () => {
      const address = `0x${"12".repeat(20)}`;
      for (const task of ["cofhe:faucet", "task:cofhe:usefaucet"])
        await project.hardhat([task, "--address", address, ...onNode]);
      expect(BigInt(await call(node.url, "eth_getBalance", address, "latest"))).to.equal(20n * 10n ** 18n);

      const logOps = () =>
        call(node.url, "eth_call", { to: TASK_MANAGER_ADDRESS, data: require("ethers").id("logOps()").slice(0, 10) });
      await project.hardhat(["cofhe:set-log-ops", "--enable", ...onNode]);
      expect(BigInt(await logOps())).to.equal(1n);
      await project.hardhat(["task:cofhe-mocks:setlogops", "--enable", "false", ...onNode]);
      expect(BigInt(await logOps())).to.equal(0n);
      await project.hardhat(["cofhe:set-log-ops", "--enable", "True", ...onNode]);
      expect(BigInt(await logOps())).to.equal(1n);
      await project.hardhat(["cofhe:set-log-ops", "--enable", "false", ...onNode]);
      expect(BigInt(await logOps())).to.equal(0n);
      expect(await project.hardhat(["cofhe:set-log-ops", ...local])).to.include("add --network localhost");
    });
  });

  it("installs on a node that lacks the mocks, by a task or for tests, and explains its reverts", async () => {
    project.write({ "bare.config.js": "export default {};" });
    const node = await project.startNode(["--config", "bare.config.js"]);
    const onNode = [
      ...project.config({ networks: { localhost: { type: "http", url: node.url } } }),
      "--network",
      "localhost",
    ];
    const snapshot = await call(node.url, "evm_snapshot");
    expect(await project.hardhat(["task:cofhe-mocks:deploy", ...onNode])).to.include('on the "localhost" network');
    await call(node.url, "evm_revert", snapshot);
    expect(await call(node.url, "eth_getCode", TASK_MANAGER_ADDRESS, "latest")).to.equal("0x");
    await project.script(
      `const tally = await (await network.create()).ethers.deployContract("Tally");
       await tally.incrementCarelessly();
       await assert.rejects(tally.increment(), /In Tally.incrementCarelessly.* call FHE.allowThis/);`,
      ["--no-compile", ...onNode],
      { HH_TEST: "true" },
    );
    await node.stop();
  });

  it("lets tests run when no node answers", async () => {
    const networks = { localhost: { type: "http", url: `http://127.0.0.1:${await freePort()}` } };
    expect(await script('await network.create("localhost");', { networks }, { HH_TEST: "true" })).to.include(
      "CoFHE mocks skipped",
    );
  });
});
