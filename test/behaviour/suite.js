const { captureOutput, failureOf } = require("../support/output");
const { comparable, installCallers, RECORDINGS, runCalls } = require("../support/recordings");
const { conditionsBehaviour } = require("./conditions");
const viemBehaviour = require("./viem");

/**
 * What the plugin does on either Hardhat, with the contracts of test/solidity. The project under test gives its own
 * `expect`, `Encryptable` and `createClient`, and `connect()`: a new chain's `{ provider, ethers, cofhe, artifacts }`.
 */
module.exports = function behaviour(project) {
  const { expect, connect, Encryptable } = project;
  let provider, ethers, cofhe, artifacts, alice, bob;

  async function freshChain() {
    ({ provider, ethers, cofhe, artifacts } = await connect());
    [alice, bob] = await Promise.all((await ethers.getSigners()).slice(0, 2).map((signer) => cofhe.client(signer)));
  }

  conditionsBehaviour(project);

  describe("the main job", () => {
    beforeEach(freshChain);

    it("starts at block 0 with the mocks", async () => {
      expect(await (await cofhe.mocks.getMockTaskManager()).exists()).to.equal(true);
      expect(await provider.send("eth_blockNumber", [])).to.equal("0x0");
    });

    it("finds a mock by the name of its artifact in the earlier plugins", async () => {
      const { address } = cofhe.mocks.MockTaskManager;
      expect(await (await ethers.getContractAt("MockTaskManager", address)).isEnabled()).to.equal(true);
      expect([await artifacts.artifactExists("MockACL"), await artifacts.artifactExists("TestBed")]).to.deep.equal([
        true,
        false,
      ]);
    });

    it("encrypts, computes and unseals, for those who may read", async () => {
      const tally = await ethers.deployContract("Tally");
      await tally.set(await alice.encrypt(Encryptable.uint32(41n)));
      const { operations } = await cofhe.mocks.trace(tally.increment());
      expect(operations.map(({ name, value }) => [name, value])).to.deep.equal([["add", 42n]]);
      expect(await alice.unseal(tally.count())).to.equal(42n);
      expect((await failureOf(bob.unseal(tally.count()))).code).to.equal("NotAllowed");
      expect(await cofhe.mocks.explain(tally.count())).to.include("[42] = FHE.add");
    });

    it("wraps a contract, on today's protocol and through structs", async () => {
      const box = bob.wrap(await ethers.deployContract("Box"));
      await box.setSum([20n, 22n], "0x");
      expect([await box.value(), await box.mayRead("permission")]).to.deep.equal([42n, true]);
      const vault = alice.wrap(await ethers.deployContract("Vault"));
      await vault.order([{ note: "rent", amount: 7n, to: bob }]);
      const { list, count } = await vault.entries();
      expect([count, list[0].amount, list[0].to]).to.deep.equal([1n, 7n, bob.address]);
    });

    it("has matchers that pass, and that fail", async () => {
      const tally = await ethers.deployContract("Tally");
      await tally.increment();
      await expect(tally.count()).to.decryptTo(1n);
      await expect(tally.count()).not.to.be.allowedFor(bob);
      expect((await failureOf(expect(tally.count()).to.decryptTo(2n))).message).to.include("but it decrypts to 1");
      expect((await failureOf(expect(tally.count()).to.be.allowedFor(bob))).message).to.include("FHE.allow(value");
      const passing = expect(tally.incrementCarelessly()).to.be.revertedWithCofheError("ACLNotAllowed");
      expect((await failureOf(passing)).message).to.include("but it succeeded");
      await expect(tally.increment())
        .to.be.revertedWithCofheError("ACLNotAllowed")
        .withArgs(await tally.count(), tally);
    });

    it("forgets with a restored snapshot", async () => {
      const tally = await ethers.deployContract("Tally");
      const snapshot = await provider.send("evm_snapshot", []);
      await alice.wrap(tally).set(5n);
      const handle = await tally.count();
      await provider.send("evm_revert", [snapshot]);
      expect((await failureOf(cofhe.mocks.getPlaintext(handle))).code).to.equal("InputNotInMockStorage");
    });
  });

  describe("explanations", () => {
    beforeEach(freshChain);

    it("names the error, the function at fault and the fix, once", async () => {
      const tally = await ethers.deployContract("Tally");
      await tally.incrementCarelessly();
      for (const action of [tally.increment, tally.increment.staticCall, tally.increment.estimateGas]) {
        const { message, stack } = await failureOf(action);
        expect(message.split("\n")[0]).to.include("reverted with custom error 'ACLNotAllowed(");
        expect(message.match(/Fix: .*/g)).to.have.length(1);
        expect(stack).to.match(/Fix: +In Tally.incrementCarelessly.* call FHE.allowThis/);
        expect(stack).to.match(/at MockTaskManager\./);
      }
    });

    it("names a contract that fails while it is created", async () => {
      const address = ethers.getCreateAddress({ from: alice.address, nonce: 0 });
      expect((await failureOf(ethers.deployContract("BadStart"))).message).to.include(`BadStart (${address})`);
    });

    it("prints a failing call's console.log once", async () => {
      const mistakes = await ethers.deployContract("Mistakes");
      await alice.wrap(mistakes).storeInput(3);
      const { lines, error } = await captureOutput(() => mistakes.grantStored());
      expect(error.message).to.include("Mistakes.storeInput");
      expect(lines).to.deep.equal(["granting"]);
    });

    it("names a plain value in an input's place", async () => {
      const tally = await ethers.deployContract("Tally");
      expect((await failureOf(tally.set(await alice.encrypt(5n)))).message).to.include("write Encryptable.uint32(5n)");
      expect((await failureOf(tally.set(9001n))).message).to.include(".wrap(contract).set(");
    });

    it("tells a client in a signer's place to wrap", async () => {
      const tally = await ethers.deployContract("Tally");
      for (const action of [
        () => tally.connect(bob).increment(),
        () => tally.connect(bob).increment.estimateGas(),
        () => tally.connect(bob).count(),
        async () => (await ethers.getContractAt("Tally", tally.target, bob)).count(),
        async () => (await ethers.getContractFactory("Tally")).connect(bob).deploy(),
        () => ethers.deployContract("Tally", [], { signer: bob }),
      ])
        expect((await failureOf(action)).message, String(action)).to.include("write client.wrap(contract)");
      expect((await failureOf(cofhe.client(bob))).message).to.include("needs a signer, and got a CoFHE client");
    });

    it("deploys from a client's own account, where hardhat-ethers would take the first", async () => {
      const factory = await ethers.getContractFactory("Tally", bob);
      for (const tally of [await factory.deploy(), await ethers.deployContract("Tally", bob)]) {
        expect(tally.deploymentTransaction().from).to.equal(bob.address);
      }
    });

    it("names a plain value in a handle's place, and gives it no encrypted type", async () => {
      // By their second byte, these would be an ebool, a euint32, and of no type.
      for (const plain of [60, 1024n, 5000n]) {
        for (const action of [
          () => alice.unseal(plain),
          () => alice.decryptForTx(plain),
          () => cofhe.mocks.getPlaintext(plain),
          () => cofhe.mocks.setPlaintext(plain, 1n << 200n),
          () => cofhe.mocks.explain(plain),
          () => expect(plain).to.decryptTo(plain),
          () => expect(plain).to.be.allowedFor(bob),
          () => cofhe.mocks.expectSecretFrom(plain, bob),
        ]) {
          expect((await failureOf(action)).message, String(action))
            .to.include(`${plain} looks like a plain value`)
            .and.not.match(/ebool|euint|snapshot/);
        }
      }
    });

    it("says so too when a contract uses one", async () => {
      const taskManager = await cofhe.mocks.getMockTaskManager();
      expect((await failureOf(taskManager.allow(60, bob.address))).message)
        .to.include("60 looks like a plain value")
        .and.not.match(/ebool|snapshot/);
    });

    it("says that the variable behind a zero handle was never set", async () => {
      const vault = await ethers.deployContract("Vault");
      for (const read of ["unseal", "decryptForTx"])
        expect((await failureOf(alice[read](vault.holdingOf(bob)))).message).to.include("never set");
    });
  });

  describe("logs", () => {
    beforeEach(freshChain);

    it("prints each operation once, and only while on", async () => {
      const tally = await ethers.deployContract("Tally");
      const { lines } = await captureOutput(() => cofhe.mocks.withLogs("increment", () => tally.increment()));
      expect(lines.slice(3, -1)).to.deep.equal([
        "├ FHE.add          | euint32(4473..3424)[0] + euint32(1157..3648)[1]  =>  euint32(1106..1872)[1]",
        `├ FHE.allowThis    | euint32(1106..1872)[1] -> ${tally.target.toLowerCase()}`,
        `├ FHE.allow        | euint32(1106..1872)[1] -> ${alice.address.toLowerCase()}`,
      ]);
      expect((await captureOutput(() => tally.increment())).lines).to.deep.equal([]);
    });

    it("prints for a transaction that reverts", async () => {
      const tally = await ethers.deployContract("Tally");
      const { lines } = await captureOutput(() => cofhe.mocks.withLogs("fails", () => tally.incrementThenFail()));
      expect(lines.filter((line) => line.includes("FHE.add"))).to.have.length(1);
    });
  });

  for (const [release, scenarios] of Object.entries(RECORDINGS)) {
    describe(`calls recorded on the network's contracts ${release}`, () => {
      for (const { name, txs } of scenarios) {
        it(name, async () => {
          ({ provider, artifacts } = await connect());
          await installCallers(provider, artifacts);
          for (const calls of txs)
            expect((await runCalls(provider, calls)).map(comparable)).to.deep.equal(calls.map(comparable));
        });
      }
    });
  }

  viemBehaviour(project);
};
