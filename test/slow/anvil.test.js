const { expect } = require("chai");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { withAnvil } = require("../support/anvil");
const { BEFORE_FORK, setUpLiveCofhe } = require("../support/forked-network");
const { Project } = require("../support/project");

/** Script text for a counter that is mined, its owner's client, and an input that the owner may not send. */
const SET_UP = `
  const { expect } = require("chai");
  const { Encryptable } = require("hardhat-cofhe");
  await hre.cofhe.mocks.deployMocks();
  const counter = await (await hre.ethers.deployContract("Counter")).waitForDeployment();
  const alice = await hre.cofhe.client();
  const stranger = await hre.cofhe.client((await hre.ethers.getSigners())[1]);
  const foreign = await stranger.encrypt(Encryptable.uint32(1));
`;

describe("Anvil", function () {
  this.timeout(300_000);

  /** The counter example, and the flags that give it these networks. */
  function counterWith(networks) {
    const counter = Project.installed("counter");
    const config = counter
      .read("hardhat.config.ts")
      .replace("solidity:", `networks: ${JSON.stringify(networks)}, solidity:`);
    return [counter.write({ "anvil.config.ts": config }), ["--config", "anvil.config.ts"]];
  }

  const onAnvil = (args, use) =>
    withAnvil(args, ({ url, provider }) => {
      const [counter, flags] = counterWith({ anvil: { url } });
      return use(counter, [...flags, "--network", "anvil"], provider);
    });

  it("cannot apply conditions, and says so", () =>
    onAnvil([], async (counter, network) => {
      await counter.script(
        `await assert.rejects(hre.cofhe.mocks.setConditions("slow"), /"anvil" cannot apply conditions.*Anvil/);
         await hre.cofhe.mocks.setConditions({});`,
        network,
      );
      expect(await counter.hardhatFails(["test", ...network], { COFHE_CONDITIONS: "slow" })).to.match(
        /cannot apply conditions.*COFHE_CONDITIONS=none/,
      );
    }));

  it("gets the mocks from the deploy task, passes the counter's tests and has its reverts explained", () =>
    onAnvil([], async (counter, network, provider) => {
      await counter.hardhat(["task:cofhe-mocks:deploy", ...network]);
      expect(await provider.request({ method: "eth_getCode", params: [TASK_MANAGER_ADDRESS, "latest"] })).not.to.equal(
        "0x",
      );
      expect(await provider.request({ method: "eth_blockNumber" })).to.equal("0x0");
      expect(await counter.hardhat(["test", ...network])).to.include("7 passing");
      await counter.script(
        `${SET_UP}
         await assert.rejects(counter.reset(foreign), /Counter .* verified this one/);
         assert.equal((await hre.cofhe.mocks.trace((await counter.increment()).wait())).depth, 1);
         assert.match(await hre.cofhe.mocks.explain(counter.count()), /FHE.add/);`,
        network,
      );
    }));

  it("is refused before Cancun", () =>
    onAnvil(["--hardfork", "shanghai"], async (counter, network) => {
      expect(await counter.hardhatFails(["task:cofhe-mocks:deploy", ...network])).to.include(
        'Set the hardfork to "cancun"',
      );
    }));

  for (const [args, rounds] of [
    [[], 40],
    [["--block-time", "1"], 2],
    [["--block-time", "0.2"], 2],
  ]) {
    it(`has the helpers wait for what they sent (${args.join(" ") || "automine"})`, () =>
      onAnvil(args, (counter, network) =>
        counter.script(
          `${SET_UP}
           const sdk = await hre.cofhe.createClientWithBatteries();
           for (let round = 0n; round < ${rounds}n; round++) {
             await alice.wrap(counter).reset(10n * round);
             await alice.wrap(counter).increment();
             assert.equal(await alice.wrap(counter).count(), 10n * round + 1n);
             const [input] = await sdk.encryptInputs([Encryptable.uint32(round + 5n)]).execute();
             await hre.cofhe.mocks.expectPlaintext(input, round + 5n);
             assert.equal((await hre.cofhe.mocks.trace(counter.increment())).counts.add, 1);
           }`,
          network,
        ),
      ));
  }

  it("has a mined revert named and judged, and nothing hangs once mining is off", () =>
    onAnvil([], (counter, network) =>
      counter.script(
        `${SET_UP}
         await hre.run("test", { testFiles: ["hardhat.config.ts"], noCompile: true });
         const mined = () => counter.reset(foreign, { gasLimit: 500_000 });
         await expect(mined()).to.be.revertedWithCofheError("InvalidSigner");
         await expect(mined()).not.to.be.revertedWithCofheError("ACLNotAllowed");
         await assert.rejects(hre.cofhe.mocks.trace(mined()), /It reverted with InvalidSigner[^]*Counter .* verified this one/);

         await hre.network.provider.send("evm_setAutomine", [false]);
         const pending = await alice.wrap(counter).reset(9n);
         await assert.rejects(hre.cofhe.mocks.trace(pending), /is pending, and automine is off/);
         await hre.network.provider.send("evm_mine");
         assert.equal(await alice.wrap(counter).count(), 9n);`,
        network,
      ),
    ));

  it("takes an ACP dated by the wall clock from a client without the plugin, though its own clock is days behind", () =>
    onAnvil(["--timestamp", `${Math.floor(Date.now() / 1000) - 3 * 86_400}`], async (counter, network, provider) => {
      await counter.hardhat(["task:cofhe-mocks:deploy", ...network]);
      const isDisabled = async (id) => {
        const data = `0xb63391e8${"1".padStart(64, "0")}${id.toString(16).padStart(64, "0")}`;
        const call = { to: "0x0000000000000000000000000000000000005005", data };
        return BigInt(await provider.request({ method: "eth_call", params: [call, "latest"] })) === 1n;
      };
      // An hour from now, and milliseconds in the place of seconds.
      expect([await isDisabled(Math.floor(Date.now() / 1000) + 3_600), await isDisabled(Date.now())]).to.deep.equal([
        false,
        true,
      ]);
    }));

  for (const [chainId, elsewhere] of [
    [421614, false],
    [84532, true],
  ]) {
    it(`is forked as chain ${chainId}, whose hardforks Hardhat does not know, with no block mined`, () =>
      withAnvil(["--chain-id", `${chainId}`], async ({ url, provider }) => {
        await setUpLiveCofhe(provider, { elsewhere });
        const block = Number(await provider.request({ method: "eth_blockNumber" }));
        const [counter, flags] = counterWith({ hardhat: { forking: { url, blockNumber: block } } });
        await counter.script(
          `const [alice, bob] = await Promise.all((await hre.ethers.getSigners()).slice(0, 2).map((each) => hre.cofhe.client(each)));
           await hre.cofhe.createClientWithBatteries();
           await bob.permits.import(alice.permits.export(await alice.permits.create({ recipient: bob, revocable: true })));
           const taskManager = await hre.cofhe.mocks.getMockTaskManager();
           assert.equal(await taskManager.isAllowed("${BEFORE_FORK.granted}", "${BEFORE_FORK.holder}"), true);
           assert.equal(await taskManager.getDecryptResult("${BEFORE_FORK.revealed}"), ${BEFORE_FORK.value}n);
           assert.equal(await hre.ethers.provider.getBlockNumber(), ${block});`,
          flags,
        );
      }));
  }
});
