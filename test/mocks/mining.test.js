const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable, localcofheFundAccount } = require("hardhat-cofhe");
const { counterProject } = require("../support/counter");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

const { mocks } = hre.cofhe;

describe("a chain that mines later", () => {
  let tally, alice, bob;

  beforeEach(async () => {
    ({ tally, alice, bob } = await freshChain("Tally"));
    await rpc("evm_setAutomine", false);
  });

  afterEach(async () => {
    await rpc("evm_setIntervalMining", 0);
    await rpc("evm_setAutomine", true);
  });

  it("has wrap and trace wait for the next block", async () => {
    await rpc("evm_setIntervalMining", 60);
    await alice.wrap(tally).set(2n);
    await alice.wrap(tally).increment();
    expect(await alice.wrap(tally).count()).to.equal(3n);
    expect((await mocks.trace(tally.increment())).operations[0].value).to.equal(4n);
  });

  it("has wrap wait for a contract's deployment, and withLogs for the transaction that it is given", async () => {
    await rpc("evm_setIntervalMining", 150);
    const fresh = alice.wrap(await hre.ethers.deployContract("Tally"));
    await fresh.set(4n);
    expect(await fresh.count()).to.equal(4n);
    const { lines } = await captureOutput(() => mocks.withLogs("late", () => tally.increment()));
    expect(lines.join("\n")).to.match(/FHE\.add[^]*└/);
  });

  it("never waits when no block will come, and says so where it needs one", async () => {
    const sent = await alice.wrap(tally).set(2n);
    const judged = expect(sent).to.be.revertedWithCofheError("InvalidSigner");
    for (const action of [mocks.trace(sent), judged, localcofheFundAccount(hre, bob.address)].map(failureOf))
      expect((await action).message).to.include("is pending, and automine is off");
    const [input] = await (
      await hre.cofhe.createClientWithBatteries()
    )
      .encryptInputs([Encryptable.uint32(8n)])
      .execute();
    await mocks.expectPlaintext(input, 8n);
    await rpc("evm_mine");
    expect(await alice.wrap(tally).count()).to.equal(2n);
  });

  it("gives up with a reason on a transaction that is never mined", async () => {
    const path = require.resolve("../../dist/mocks/blocks/mining");
    const [cached, { setTimeout }] = [require.cache[path], globalThis];
    delete require.cache[path];
    globalThis.setTimeout = (run) => setImmediate(run);
    const { waitUntilMined } = require(path);
    [require.cache[path], globalThis.setTimeout] = [cached, setTimeout];

    const answers = { eth_getTransactionReceipt: null, eth_getTransactionByHash: {}, hardhat_getAutomine: true };
    const { message } = await failureOf(waitUntilMined({ request: async ({ method }) => answers[method] }, "0x01"));
    expect(message).to.include("TransactionNotMined: transaction 0x01 was not mined within 30 s");
  });

  it("has a mined revert judged and named, though it needs an earlier transaction of its block", async () => {
    await tally.incrementCarelessly({ gasLimit: 1e6 });
    const sent = await tally.increment({ gasLimit: 1e6 });
    const foreign = await tally.set(await bob.encrypt(Encryptable.uint32(1)), { gasLimit: 1e6 });
    await rpc("evm_mine");
    for (const subject of [sent, sent.hash, () => sent.wait()])
      await expect(subject).to.be.revertedWithCofheError("ACLNotAllowed").withArgs(tally.count(), tally);
    await expect(sent).not.to.be.revertedWithCofheError("InvalidSigner");
    expect((await failureOf(mocks.trace(sent))).message).to.include("It reverted with ACLNotAllowed(handle: 0x");
    expect((await failureOf(mocks.trace(foreign))).message).to.include(`encrypted for ${bob.address} (signer 1)`);
  });
});

describe("a chain that does not throw on failures", () => {
  it("has reverts of transactions and calls judged, and an expired permit named", async () => {
    const project = await counterProject();
    const hardhat = { throwOnTransactionFailures: false, throwOnCallFailures: false };
    project.write({
      "quiet.js": `const { expect } = require("chai"); const { cofhe, ethers } = require("hardhat");
        it("judges", async () => {
          const [alice, bob] = await Promise.all((await ethers.getSigners()).slice(0, 2).map((each) => cofhe.client(each)));
          const counter = await ethers.deployContract("Counter");
          const foreign = await bob.encrypt(require("hardhat-cofhe").Encryptable.uint32(1));
          await expect(counter.reset(foreign)).to.be.revertedWithCofheError("InvalidSigner");
          await expect(counter.reset.staticCall(foreign)).to.be.revertedWithCofheError("InvalidSigner");
          await expect(counter.increment()).not.to.be.revertedWithCofheError("InvalidSigner");
          const expired = alice.permits.export(await alice.permits.create({ recipient: bob, expiration: 1 }));
          await expect(bob.permits.import(expired)).to.be.revertedWithCofheError("PermissionInvalid_Expired");
        });`,
    });
    const config = project.config({ networks: { hardhat } }, { name: "quiet.config.js" });
    expect(await project.hardhat(["test", "quiet.js", ...config])).to.include("1 passing");
  });
});
