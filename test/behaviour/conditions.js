const { failureOf } = require("../support/output");

/** Longer than any test, so that what is held stays held until the conditions change. */
const LONG = 240;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether a read is still open once a read that is not held, and was asked for after it, has been answered. */
async function isHeld(read, other) {
  let isOpen = true;
  const close = () => (isOpen = false);
  read.then(close, close);
  await other();
  await pause(100);
  return isOpen;
}

/** The conditions, on either Hardhat. It takes what ./suite.js takes. */
function conditionsBehaviour({ expect, connect }) {
  describe("the network's conditions", () => {
    let provider, ethers, cofhe, alice, bob, tally, old;
    const set = (conditions) => cofhe.mocks.setConditions(conditions);

    beforeEach(async () => {
      ({ provider, ethers, cofhe } = await connect());
      [alice, bob] = await Promise.all((await ethers.getSigners()).slice(0, 2).map((signer) => cofhe.client(signer)));
      tally = await ethers.deployContract("Tally");
      await tally.increment();
      old = await tally.count();
      await alice.unseal(old);
    });

    afterEach(() => set({}));

    it("holds the read of a new result or input, and nothing else", async () => {
      await set({ readDelay: LONG });
      await tally.increment();
      const result = alice.unseal(await tally.count());
      await alice.wrap(tally).set(9n);
      const input = alice.unseal(await tally.count());
      for (const read of [result, input]) expect(await isHeld(read, () => alice.unseal(old))).to.equal(true);
      await cofhe.mocks.expectPlaintext(tally.count(), 9n);
      expect((await failureOf(bob.unseal(tally.count()))).code).to.equal("NotAllowed");
      await set({});
      expect([await result, await input]).to.deep.equal([2n, 9n]);
    });

    it("refuses a new grant, says that it is only new, and goes by the wall clock", async () => {
      await set({ grantLag: LONG });
      await tally.increment();
      await tally.publish();
      await provider.send("evm_increaseTime", [2 * LONG]);
      await provider.send("evm_mine", []);
      for (const read of [() => alice.unseal(tally.count()), () => bob.decryptForTx(tally.count())]) {
        const { code, message } = await failureOf(read);
        expect(code).to.equal("NotAllowed");
        expect(message).to.include("grantLag").and.not.include("FHE.allow");
      }
      expect(await alice.unseal(old)).to.equal(1n);
      expect((await failureOf(bob.unseal(old))).message)
        .to.include("FHE.allow")
        .and.not.include("grantLag");
    });

    it("answers once the lag and the delay have passed", async () => {
      await set({ grantLag: 0.1, readDelay: 0.5 });
      const start = Date.now();
      await tally.increment();
      await pause(110);
      expect(await alice.unseal(tally.count())).to.equal(2n);
      expect(Date.now() - start).to.be.at.least(500);
    });

    it("fails each read in an outage, which neither a snapshot nor a transaction minds", async () => {
      const snapshot = await provider.send("evm_snapshot", []);
      await set({ outage: true });
      await provider.send("evm_revert", [snapshot]);
      await tally.increment();
      expect((await failureOf(alice.unseal(old))).code).to.equal("ServiceUnavailable");
      await cofhe.mocks.expectPlaintext(tally.count(), 2n);
      await set("none");
      expect(await alice.unseal(tally.count())).to.equal(2n);
    });

    it("refuses the reads beyond the limit", async () => {
      await set({ requestsPerMinute: 2 });
      expect([await alice.unseal(old), await alice.unseal(old)]).to.deep.equal([1n, 1n]);
      expect((await failureOf(alice.unseal(old))).code).to.equal("TooManyRequests");
    });
  });
}

module.exports = { conditionsBehaviour, isHeld, LONG };
