const { expect } = require("chai");
const { ContractFactory, JsonRpcProvider } = require("ethers");
const { ACL_ADDRESS, TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { createClient, Encryptable } = require("hardhat-cofhe/client");
const viem = require("viem");
const { ABI } = require("../../dist/generated/abi");
const { counterProject, COUNTS } = require("../support/counter");
const { failureOf } = require("../support/output");
const { httpProvider } = require("../support/project");

describe("hardhat node", () => {
  let project, node, provider, artifact, onNode;
  const deployCounter = async () =>
    (
      await new ContractFactory(artifact.abi, artifact.bytecode, await provider.getSigner()).deploy()
    ).waitForDeployment();
  const call = (url, method, ...params) => httpProvider(url).request({ method, params });

  before(async () => {
    project = await counterProject();
    artifact = JSON.parse(project.read("artifacts/contracts/Counter.sol/Counter.json"));
    node = await project.startNode();
    provider = new JsonRpcProvider(node.url, 31337, { staticNetwork: true, cacheTimeout: -1 });
    project.write({
      "node.config.ts": project
        .read("hardhat.config.ts")
        .replace("solidity:", `networks: { localhost: { url: "${node.url}" } }, solidity:`),
    });
    onNode = ["--config", "node.config.ts", "--network", "localhost"];
  });

  after(() => node.stop());

  it("starts at block 0 with the mocks and Multicall3, and has them after a reset", async () => {
    for (let round = 0; round < 2; round++) {
      const client = viem.createPublicClient({ transport: viem.http(node.url) });
      const contracts = [{ address: TASK_MANAGER_ADDRESS, abi: ABI.MockTaskManager, functionName: "acl" }];
      expect(
        await client.multicall({
          contracts,
          allowFailure: false,
          multicallAddress: "0xcA11bde05977b3631167028862bE2a173976CA11",
        }),
      ).to.deep.equal([ACL_ADDRESS]);
      expect(await client.getBlockNumber()).to.equal(0n);
      await call(node.url, "hardhat_reset");
    }
  });

  it("passes the counter's tests with --network localhost, and prints their logs", async () => {
    expect(await project.hardhat(["test", ...onNode])).to.include("7 passing");
    expect(node.output).to.include("├ FHE.add ");
  });

  it("explains a revert to any client, which still decodes it", async () => {
    const counter = await deployCounter();
    const input = await (await createClient(await provider.getSigner(1))).encrypt(Encryptable.uint32(1));
    const client = viem.createPublicClient({ transport: viem.http(node.url, { retryCount: 0 }) });
    const request = {
      address: counter.target,
      abi: [...artifact.abi, ...ABI.MockTaskManager],
      functionName: "reset",
      args: [input],
      account: TASK_MANAGER_ADDRESS,
    };
    const error = await failureOf(client.simulateContract(request));
    expect(error.walk((inner) => inner instanceof viem.ContractFunctionRevertedError).data.errorName).to.equal(
      "InvalidSigner",
    );

    const raw = await failureOf(
      call(node.url, "eth_call", { to: counter.target, data: viem.encodeFunctionData(request) }),
    );
    expect(raw.message).to.include(`Counter (${counter.target}) verified this one`);
    expect(node.output).not.to.match(/MockFailed|unrecognized custom error/);
    await project.script(
      `const counter = await hre.ethers.getContractAt("Counter", "${counter.target}");
       const input = await (await hre.cofhe.client((await hre.ethers.getSigners())[1])).encrypt(require("hardhat-cofhe").Encryptable.uint32(1));
       await assert.rejects(counter.reset(input), ({ message }) => message.split("cofhe.verifyInputs").length === 2);`,
      onNode,
    );
  });

  it("has its logs switched by a task, which warns when no node is named", async () => {
    const setLogs = ["task:cofhe-mocks:setlogops", "--enable", "true"];
    expect(await project.hardhat(setLogs)).to.include("add --network localhost");
    expect(await project.hardhat([...setLogs, ...onNode])).not.to.include("add --network");
    const logOps = viem.toFunctionSelector("logOps()");
    expect(BigInt(await call(node.url, "eth_call", { to: TASK_MANAGER_ADDRESS, data: logOps }))).to.equal(1n);
  });

  it("answers cofhe:trace and cofhe:explain", async () => {
    const counter = await deployCounter();
    const { hash } = await counter.increment();
    const handle = await counter.count();
    expect(await project.hardhat(["cofhe:trace", hash, ...onNode])).to.match(
      /^1 FHE operation, depth 1 .*\n +add +euint32 +1\nResults .*\n.*FHE.add; readable by Counter, 0xf39F\w+\n$/,
    );
    const trace = JSON.parse(await project.hardhat(["cofhe:trace", hash, "--json", ...onNode.slice(0, 2)]));
    expect(trace.operations[0]).to.include({ name: "add", handle, type: "euint32", value: "1" });
    expect(await project.hardhat(["cofhe:explain", handle, "--depth", "0", ...onNode])).to.equal(
      "euint32(1106..1872)[1] = FHE.add; readable by Counter, 0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266 … (cut at this depth)\n",
    );
    expect(
      JSON.parse(await project.hardhat(["cofhe:explain", BigInt(handle).toString(), "--json", ...onNode])).operands,
    ).to.have.length(2);
    expect(await project.hardhatFails(["cofhe:explain", "0x0", ...onNode])).to.match(
      /^Error in plugin hardhat-cofhe: InvalidHandle/,
    );
  });

  it("runs the counter's tasks, and names the one to run for a missing or stale deployment", async () => {
    const advice = "Run: npx hardhat deploy-counter --network localhost";
    expect(await project.hardhatFails(["increment-counter", ...onNode])).to.include(
      `localhost.json is missing. ${advice}`,
    );
    expect(await project.hardhat(["deploy-counter", ...onNode])).to.include("Count: 0");
    expect(await project.hardhat(["reset-counter", "--value", "41", ...onNode])).to.include("Count: 41");
    project.write({
      "deployments/localhost.json": `\ufeff${project.read("deployments/localhost.json").replaceAll("\n", "\r\n")}`,
    });
    expect(await project.hardhat(["increment-counter", ...onNode])).to.include("Count: 42");
    await call(node.url, "hardhat_reset");
    expect(await project.hardhatFails(["reset-counter", ...onNode]))
      .to.include("is stale")
      .and.to.include(advice);
  });

  it("has the mocks when the project's default network is another", async () => {
    const other = await project.startNode(project.config({ defaultNetwork: "localhost" }));
    expect(await call(other.url, "eth_getCode", TASK_MANAGER_ADDRESS, "latest")).not.to.equal("0x");
    await other.stop();
  });

  describe("forked", () => {
    it("keeps the values of a chain that has these mocks", async () => {
      const counter = await deployCounter();
      await (await counter.increment()).wait();
      await project.script(
        `const counter = await hre.ethers.getContractAt("Counter", "${counter.target}");
         await counter.increment();
         await hre.cofhe.mocks.expectPlaintext(await counter.count(), 2n);`,
        project.config({ networks: { hardhat: { forking: { url: node.url } } } }),
      );
    });

    it("points to setPlaintext for a handle of another task manager, whose grants stay in force", async () => {
      await call(node.url, "hardhat_reset");
      const counter = await deployCounter();
      // The network in small: a task manager that names its ACL, an ACL that allows all, and none of our storage.
      const returning = (word) => `0x7f${viem.pad(word).slice(2)}5f5260205ff3`;
      const [handle, one] = [await counter.count(), await provider.getStorage(counter, 1)];
      const plain = await project.startNode(project.config(), { COFHE_SKIP_MOCKS_DEPLOY: "1" });
      for (const [address, code] of [
        [TASK_MANAGER_ADDRESS, returning("0xac10")],
        [viem.pad("0xac10", { size: 20 }), returning("0x01")],
        [counter.target, artifact.deployedBytecode],
      ]) {
        await call(plain.url, "hardhat_setCode", address, code);
      }
      for (const [slot, value] of [
        ["0x0", handle],
        ["0x1", one],
      ])
        await call(plain.url, "hardhat_setStorageAt", counter.target, slot, value);
      await call(plain.url, "hardhat_mine", "0x100");

      const fork = await project.startNode(["--fork", plain.url, ...project.config()]);
      const script = `
        const old = await hre.ethers.getContractAt("Counter", "${counter.target}");
        await assert.rejects(hre.cofhe.mocks.getPlaintext("${handle}"), /before the fork.*setPlaintext/);
        await assert.rejects(old.increment(), /InputNotInMockStorage.*before the fork.*setPlaintext/s);
        await hre.cofhe.mocks.setPlaintext("${handle}", 40);
        await hre.cofhe.mocks.setPlaintext("${one}", 1);
        await old.increment();
        assert.equal(await (await hre.cofhe.client()).wrap(old).count(), 41n);`;
      await project.script(script, project.config({ networks: { hardhat: { forking: { url: plain.url } } } }));
      await project.script(script + COUNTS, [
        "--network",
        "localhost",
        ...project.config({ networks: { localhost: { url: fork.url } } }),
      ]);
      await Promise.all([fork.stop(), plain.stop()]);
    });
  });
});
