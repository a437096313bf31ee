const { expect } = require("chai");
const { HardhatPluginError } = require("hardhat/plugins");
const { resolveConfig } = require("../../dist/runtime/config");
const { counterProject, COUNTS } = require("../support/counter");

describe("the cofhe config", () => {
  let project;
  before(async () => (project = await counterProject()));

  it("names the key at fault and what it takes", async () => {
    for (const [given, message] of [
      [true, "cofhe is true, and takes an object"],
      [{ logmocks: true }, 'cofhe has no key "logmocks". Its keys are logMocks,'],
      [{ toString: true }, 'cofhe has no key "toString"'],
      [{ logMocks: "yes" }, 'cofhe.logMocks is "yes", and takes true or false'],
      [{ verifyInputs: null }, "cofhe.verifyInputs is null"],
      [{ gasWarning: 1 }, "cofhe.gasWarning is 1"],
      ...[-1, 1.5, "3", NaN].map((decryptDelay) => [{ decryptDelay }, 'takes "random" or a whole number']),
      ...[[1, 0], [0], [0, 128], [-1, 0], "0,0"].map((securityZones) => [{ securityZones }, "takes [lowest, highest]"]),
      [{ mocksDeployVerbosity: "vvv" }, 'takes "", "v" or "vv"'],
    ]) {
      expect(() => resolveConfig(given)).to.throw(HardhatPluginError, message);
    }
    expect(await project.hardhatFails(["compile", ...project.config({ cofhe: { logMocks: 1 } })])).to.include(
      "Error in plugin hardhat-cofhe: cofhe.logMocks",
    );
  });

  it("refuses a hardfork before Cancun, but only where FHE is wanted", async () => {
    const old = project.config({ networks: { hardhat: { hardfork: "shanghai" } } });
    for (const task of ["test", "node"])
      expect(await project.hardhatFails([task, ...old])).to.include(
        'hardfork is "shanghai". Set the hardfork to "cancun"',
      );
    await project.script(
      `assert.equal(await hre.ethers.provider.getBlockNumber(), 0);
       await assert.rejects(hre.cofhe.mocks.getPlaintext(0x0400n), /Cancun/);
       await assert.rejects(hre.ethers.deployContract("Counter"), /Cancun/);`,
      old,
    );
  });

  it("puts each setting on the chain", async () => {
    const cofhe = { logMocks: true, decryptDelay: 100_000, verifyInputs: false, securityZones: [0, 3] };
    const output = await project.script(
      `${COUNTS}
       const [, bob] = await hre.ethers.getSigners();
       await counter.reset(await (await hre.cofhe.client(bob)).encrypt(require("hardhat-cofhe").Encryptable.uint32(6, 3)));
       await hre.cofhe.mocks.getMockTaskManager().then(async (mock) => mock.createTask(4, 26, [], [1, 4, 3]));
       await (await hre.cofhe.mocks.getMockTaskManager()).createDecryptTask(await counter.count(), bob);
       const { timestamp } = await hre.ethers.provider.getBlock("latest");
       for (const [seconds, expected] of [[99_999, [0n, false]], [100_000, [6n, true]]]) {
         await hre.network.provider.send("evm_mine", [timestamp + seconds]);
         assert.deepEqual([...(await counter.revealedCount())], expected);
       }`,
      project.config({ cofhe }),
    );
    expect(output).to.include("├ FHE.add ");
  });

  it("has a result ready at once with a delay of 0", () =>
    project.script(
      `${COUNTS}
       await (await hre.cofhe.mocks.getMockTaskManager()).createDecryptTask(await counter.count(), counter);
       assert.deepEqual([...(await counter.revealedCount())], [1n, true]);`,
      project.config({ cofhe: { decryptDelay: 0 } }),
    ));

  it("prints as much as it is asked to", async () => {
    const printed = async (cofhe) =>
      (await project.hardhat(["task:cofhe-mocks:deploy", ...project.config({ cofhe })])).split("\n").slice(0, -1);
    expect(await printed({ mocksDeployVerbosity: "" })).to.deep.equal([]);
    expect(await printed({})).to.deep.equal(['CoFHE mocks are on the "hardhat" network.']);
    const all = await printed({ mocksDeployVerbosity: "vv", gasWarning: true });
    expect(all.filter((line) => /0x\w{40}$/.test(line))).to.have.length(11);
    expect(all.at(-1)).to.match(/^Gas /);
  });

  it("adds the presets that the project has not defined", () =>
    project.script(
      `const { networks, cofhe } = hre.config;
       assert.equal(networks.localcofhe.url, "http://127.0.0.1:1");
       assert.deepEqual([networks["eth-sepolia"].chainId, networks["arb-sepolia"].url], [11155111, "http://127.0.0.1:2"]);
       assert.deepEqual(networks["eth-sepolia"].accounts, ["0x${"ab".repeat(32)}"]);
       assert.equal(cofhe.verifyInputs, true);
       ${COUNTS}`,
      project.config({ networks: { localcofhe: { url: "http://127.0.0.1:1" } } }),
      { PRIVATE_KEY: ` ${"AB".repeat(32)}\r`, ARBITRUM_SEPOLIA_RPC_URL: "http://127.0.0.1:2" },
    ));

  it("reports a malformed PRIVATE_KEY only on a network that needs it", () =>
    Promise.all([
      project.script(COUNTS, project.config(), { PRIVATE_KEY: "your key here" }),
      project
        .hardhatFails(["deploy-counter", "--network", "eth-sepolia"], {
          PRIVATE_KEY: "secret",
          SEPOLIA_RPC_URL: "http://127.0.0.1:2",
        })
        .then((output) =>
          expect(output).to.include("PRIVATE_KEY, which must be 64 hex digits").and.not.to.include("secret"),
        ),
    ]));
});
