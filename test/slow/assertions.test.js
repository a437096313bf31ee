const { expect } = require("chai");
const fs = require("node:fs");
const { copySources } = require("../../scripts/installed-projects");
const { withAnvil } = require("../support/anvil");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const SOURCES = ["assertions/Secrets.sol", "assertions/ByteTeller.sol"];

function withSources(project, sources = SOURCES) {
  for (const source of sources) copySources(`test/solidity/${source}`, project.path("contracts", source));
  return project;
}

/** Script text that uses all three on a `keeper` in which `bob` has kept 37. It needs the solver too. */
const CHECKS = `
  await isBelow(40);
  await tryCode(3, 1000);
  await assert.rejects(
    cofhe.mocks.expectForAllInputs([secret()], ([value]) => value < 100n),
    new RegExp("with 100 in place of 37 for the input of SecretKeeper.keep from " + bobAddress, "i"),
  );
  await assert.rejects(cofhe.mocks.expectSecretFrom(secret(), bob), /they sent it/);
  await assert.rejects(cofhe.mocks.expectSecretFrom(secret(), alice), /it is 37.*SecretKeeper.tryCode/s);
  assert.deepEqual(await cofhe.mocks.inferable(secret(), carol), { min: 0n, max: 2n ** 32n - 1n });`;

/** Script text for ethers. `encrypt` is an expression that gives Bob's input. */
const withEthers = (encrypt) => `{
  const [alice, bob, carol] = await ethers.getSigners();
  const keeper = await (await ethers.deployContract("SecretKeeper")).waitForDeployment();
  await (await keeper.connect(bob).keep(${encrypt})).wait();
  const [secret, bobAddress] = [keeper.secret, bob.address];
  const [isBelow, tryCode] = [keeper.isBelow, keeper.tryCode].map((send) => async (...args) => (await send(...args)).wait());
  ${CHECKS}
}`;

/** Script text for ethers, on what leaves no event: a verified decryption, a transient grant, and who encrypted. */
const WITHOUT_EVENTS = `{
  const [, bob, carol] = await ethers.getSigners();
  const [client, { expectForAllInputs, expectSecretFrom }] = [await cofhe.client(bob), cofhe.mocks];
  // Anvil mines only after it has answered.
  const mined = async (sending) => (await sending).wait();
  const deployed = async (...args) => (await ethers.deployContract(...args)).waitForDeployment();
  for (const verify of [
    (teller, value, { r, s, v }) => teller.verifyInParts(value, r, s, v),
    (teller, value, { serialized }) => teller.verifyPacked(ethers.concat([ethers.toBeHex(value), serialized])),
  ]) {
    const teller = await deployed("ByteTeller");
    await client.wrap(teller).keep(0x1234n);
    const { decryptedValue, signature } = await client.decryptForTx(teller.low());
    await expectSecretFrom(teller.low(), carol);
    await mined(verify(teller, decryptedValue, ethers.Signature.from(signature)));
    await assert.rejects(expectSecretFrom(teller.low(), carol), /it was verified in ByteTeller/);
    await expectForAllInputs([teller.secret()], ([secret]) => secret % 256n === 0x34n);
  }

  const [keeper, borrower] = [await deployed("SecretKeeper"), await deployed("PassingWallet")];
  const wallet = await deployed("PassingWallet", carol);
  const input = await client.encrypt(Encryptable.uint32(5n), { sender: wallet.target });
  await mined(wallet.pass(keeper, keeper.interface.encodeFunctionData("keep", [input])));
  await assert.rejects(expectSecretFrom(keeper.secret(), bob), /they sent it/);
  await expectSecretFrom(keeper.secret(), [carol, borrower]);
  await mined(keeper.showMasked());
  await expectForAllInputs([keeper.secret(), keeper.mask()], ([secret]) => secret === 5n, { fixed: [bob] });

  await mined(keeper.lendTo(borrower));
  await assert.rejects(expectSecretFrom(keeper.secret(), borrower), /had access to it during SecretKeeper.lendTo/);
}`;

const BUILT_IN = "await (await cofhe.client(bob)).encrypt(Encryptable.uint32(37n))";
const COFHEJS = `(await cofhe.expectResultSuccess(cofhe.initializeWithHardhatSigner(bob)),
  await cofhe.expectResultSuccess(require("cofhejs/node").cofhejs.encrypt([Encryptable.uint32(37n)])))[0]`;
const SDK = `(await (await cofhe.createClientWithBatteries(bob))
  .encryptInputs([require("@cofhe/sdk").Encryptable.uint32(37n)]).execute())[0]`;

/** Runs it as a script that does not call `process.exit`, so a thread that is left running makes the test time out. */
function onHardhat2(project, body, args) {
  const script = `const assert = require("node:assert/strict");
    const { cofhe, ethers, network } = require("hardhat");
    const { Encryptable } = require("hardhat-cofhe");
    (async () => { ${body}; console.log("all done"); })();`;
  return ends(project.write({ "checks.js": script }).hardhat(["run", "checks.js", ...args]));
}

async function ends(running) {
  expect(await running).to.include("all done");
}

describe("the assertions", function () {
  this.timeout(300_000);

  describe("on Hardhat 2", () => {
    let project, node;
    const onNode = () => ["--network", "localhost", ...project.config({ networks: { localhost: { url: node.url } } })];
    before(async () => {
      project = withSources(Project.linked());
      await project.hardhat(["compile", ...project.config()]);
      node = await project.startNode(project.config());
    });
    after(() => node.stop());

    it("take the inputs of all three clients, against a running node", () =>
      onHardhat2(project, [BUILT_IN, COFHEJS, SDK].map(withEthers).join(""), onNode()));

    it("see what leaves no event, against a running node", () => onHardhat2(project, WITHOUT_EVENTS, onNode()));

    it("take a value from before a fork for unknown to all who may not read it", async () => {
      const before = `const keeper = await ethers.deployContract("SecretKeeper");
        const [, bob] = await ethers.getSigners();
        await (await cofhe.client(bob)).wrap(keeper).keep(37n);
        await (await cofhe.client(bob)).wrap(keeper).showPlus(1n);
        require("node:fs").writeFileSync("keeper.txt", keeper.target);`;
      await onHardhat2(project, before, onNode());
      const after = `const keeper = await ethers.getContractAt("SecretKeeper", "${project.read("keeper.txt")}");
        const [alice, bob, carol] = await ethers.getSigners();
        await cofhe.mocks.expectSecretFrom(keeper.answer(), alice);
        await assert.rejects(cofhe.mocks.expectSecretFrom(keeper.answer(), bob), /before the fork.* may read it/);
        await keeper.isBelow(40);
        assert.deepEqual(await cofhe.mocks.inferable(keeper.secret(), alice), { min: 0n, max: 39n });
        await assert.rejects(cofhe.mocks.expectForAllInputs([keeper.secret()], () => true), /nothing can vary/);
        await (await cofhe.client(carol)).wrap(keeper).showPlus(1n);
        await cofhe.mocks.expectForAllInputs([keeper.secret(), keeper.answer()], ([secret]) => secret === 37n);
        await assert.rejects(cofhe.mocks.expectSecretFrom(keeper.secret(), carol), /it is 37/);`;
      await onHardhat2(project, after, project.config({ networks: { hardhat: { forking: { url: node.url } } } }));
    });

    // With automine, a transaction that nothing waited for would be missed only now and then.
    it("work on Anvil, where blocks come at intervals", () =>
      withAnvil(["--block-time", "0.2"], ({ url }) =>
        onHardhat2(project, `await cofhe.mocks.deployMocks(); ${withEthers(BUILT_IN)} ${WITHOUT_EVENTS}`, [
          ...["--network", "anvil"],
          ...project.config({ networks: { anvil: { url } } }),
        ]),
      ));

    it("serve cofhe-contracts 0.0.13, and know what FHE.decrypt has shown", () => {
      const earlier = withSources(
        Project.linked(undefined, { "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13" }),
        [SOURCES[0]],
      );
      const source = fs.readFileSync(require.resolve(`../solidity/${SOURCES[0]}`), "utf8");
      earlier.write({ [`contracts/${SOURCES[0]}`]: source.replace("allowGlobal(highest)", "decrypt(highest)") });
      const body = `${withEthers(BUILT_IN)}
        const [auction, [alice, bob, carol]] = [await ethers.deployContract("BlindAuction"), await ethers.getSigners()];
        await (await cofhe.client(bob)).wrap(auction).bid(40n);
        await (await cofhe.client(carol)).wrap(auction).bid(75n);
        await auction.close();
        assert.deepEqual(await cofhe.mocks.inferable(auction.bidOf(bob), alice), { min: 0n, max: 75n });`;
      return onHardhat2(earlier, body, earlier.config());
    });
  });

  describe("on Hardhat 3", () => {
    const IMPORTS = `import assert from "node:assert/strict";
      import { network } from "hardhat";
      import { Encryptable } from "hardhat-cofhe";`;

    it("work with ethers, Mocha and loadFixture, and on the connection that is named", async () => {
      const project = withSources(Hardhat3Project.on("hardhat3-ethers")).write({
        "test/checks.js": `${IMPORTS}
          import { expect } from "chai";
          const connection = await network.create();
          const { cofhe, ethers, networkHelpers } = connection;
          it("has all three", async () => ${withEthers(BUILT_IN)});

          async function kept() {
            const keeper = await ethers.deployContract("SecretKeeper");
            await (await cofhe.client((await ethers.getSigners())[1])).wrap(keeper).keep(37n);
            return keeper;
          }
          for (const bounds of [[37, 38], [37, 39]]) {
            it("has the matcher", async () => {
              const keeper = await networkHelpers.loadFixture(kept);
              for (const bound of bounds) await keeper.isBelow(bound);
              const [secret, [alice]] = [await keeper.secret(), await ethers.getSigners()];
              await (await network.create()).provider.request({ method: "eth_blockNumber" });
              await (bounds[1] === 38 ? expect(secret).not : expect(secret)).to.be.secretFrom(alice, connection);
            });
          }`,
      });
      const plugins = ["@nomicfoundation/hardhat-toolbox-mocha-ethers"];
      expect(await project.hardhat(["test", "mocha", ...project.config({}, { plugins })])).to.include("3 passing");
    });

    it("see what leaves no event, in process and against a running node", async () => {
      const project = withSources(Hardhat3Project.on("hardhat3-ethers")).write({
        "checks.js": `${IMPORTS}
          const { cofhe, ethers } = await network.create();
          ${WITHOUT_EVENTS}
          console.log("all done");`,
      });
      const plugins = ["@nomicfoundation/hardhat-toolbox-mocha-ethers"];
      await ends(project.hardhat(["run", "checks.js", ...project.config({}, { plugins })]));
      const node = await project.startNode(project.config({}, { plugins }));
      const config = project.config({ networks: { localhost: { type: "http", url: node.url } } }, { plugins });
      await ends(project.hardhat(["run", "checks.js", "--network", "localhost", ...config])).finally(() => node.stop());
    });

    it("work with viem and node:test", async () => {
      const project = withSources(Hardhat3Project.on("hardhat3-viem")).write({
        "test/checks.js": `${IMPORTS}
          import { it } from "node:test";
          const { cofhe, viem } = await network.create();
          it("has all three", async () => {
            const [alice, bob, carol] = await viem.getWalletClients();
            const keeper = await viem.deployContract("SecretKeeper");
            await (await cofhe.client(bob)).wrap(keeper).write.keep([37n]);
            const [secret, bobAddress] = [keeper.read.secret, bob.account.address];
            const [isBelow, tryCode] = ["isBelow", "tryCode"].map((name) => (...args) => keeper.write[name](args));
            ${CHECKS}
            await assert.rejects(cofhe.mocks.expectSecretFrom(secret(), keeper), /may read it/);
          });`,
      });
      const plugins = ["@nomicfoundation/hardhat-toolbox-viem"];
      expect(await project.hardhat(["test", "nodejs", ...project.config({}, { plugins })])).to.include("1 passing");
    });
  });
});
