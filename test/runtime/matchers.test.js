const { expect } = require("chai");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

const messageOf = async (assertion) => (await failureOf(assertion)).message;

describe("chai matchers", () => {
  let tally, alice, bob, signers;
  beforeEach(async () => {
    ({ tally, alice, bob, signers } = await freshChain("Tally"));
    await tally.increment();
  });

  it("fail on a bad subject or name, negated or not", async () => {
    expect(await messageOf(expect("five").not.to.decryptTo(1))).to.include("is not a handle");
    expect(await messageOf(expect(`0x${"ab".repeat(30)}0400`).not.to.be.allowedFor(bob))).to.include(
      "no plaintext is known",
    );
    expect(await messageOf(expect(tally.count()).not.to.be.allowedFor("bob"))).to.include("takes an address");
    expect(
      await messageOf(expect(tally.incrementThenFail()).not.to.be.revertedWithCofheError("AclNotAllowed")),
    ).to.include("is no CoFHE error");
    expect(
      await messageOf(expect(Promise.reject(new Error("offline"))).not.to.be.revertedWithCofheError("ACLNotAllowed")),
    ).to.equal("offline");
  });

  it("decryptTo", async () => {
    await expect(tally.count()).to.decryptTo(1);
    await expect(await tally.count()).not.to.decryptTo(2n);
    expect(await messageOf(expect(tally.count()).to.decryptTo(2))).to.equal(
      "expected euint32(1106..1872) to decrypt to 2, but it decrypts to 1",
    );
    expect(await messageOf(expect(tally.count()).not.to.decryptTo(1))).to.equal(
      "expected euint32(1106..1872) not to decrypt to 1, but it does",
    );
    expect(
      await expect(tally.count())
        .not.to.decryptTo(1)
        .catch(({ showDiff }) => showDiff),
    ).to.equal(false);
  });

  it("allowedFor", async () => {
    for (const account of [alice, signers[0], alice.address.toLowerCase(), tally])
      await expect(tally.count()).to.be.allowedFor(account);
    await expect(tally.count()).not.to.be.allowedFor(bob);
    expect(await messageOf(expect(tally.count()).to.be.allowedFor(bob))).to.include(
      `allowed for ${bob.address}, but no contract has called FHE.allow(value, account) for it`,
    );
    expect(await messageOf(expect(tally.count()).not.to.be.allowedFor(alice))).to.include(
      `not to be allowed for ${alice.address}, but it is`,
    );
  });

  it("revertedWithCofheError", async () => {
    await expect(tally.incrementThenFail()).not.to.be.revertedWithCofheError("ACLNotAllowed");
    expect(
      await messageOf(expect(tally.incrementCarelessly()).to.be.revertedWithCofheError("ACLNotAllowed")),
    ).to.include("but it succeeded");
    await expect(tally.increment()).to.be.revertedWithCofheError("ACLNotAllowed");
    expect(await messageOf(expect(tally.increment()).to.be.revertedWithCofheError("InvalidSigner"))).to.include(
      "but it reverted with ACLNotAllowed(",
    );
    expect(await messageOf(expect(tally.increment()).not.to.be.revertedWithCofheError("ACLNotAllowed"))).to.include(
      "not to revert with ACLNotAllowed",
    );
  });

  it("revertedWithCofheError takes a refused read", async () => {
    for (const read of [
      () => bob.unseal(tally.count()),
      () => bob.wrap(tally).count(),
      () => bob.decryptForTx(tally.count()),
    ])
      await expect(read()).to.be.revertedWithCofheError("NotAllowed");
    await expect(alice.unseal(tally.count())).not.to.be.revertedWithCofheError("NotAllowed");
    expect(await messageOf(expect(bob.unseal(tally.count())).to.be.revertedWithCofheError("ACLNotAllowed"))).to.include(
      "but it failed with NotAllowed",
    );
    await tally.incrementCarelessly();
    await expect(tally.increment()).not.to.be.revertedWithCofheError("NotAllowed");
  });

  it("revertedWithCofheError with withArgs", async () => {
    await tally.incrementCarelessly();
    const handle = await tally.count();
    const reverting = () => expect(tally.increment()).to.be.revertedWithCofheError("ACLNotAllowed");
    await reverting().withArgs(handle, tally);
    await reverting().withArgs(BigInt(handle), tally.target.toLowerCase());
    await reverting().withArgs(
      (value) => value > 0n,
      () => true,
    );
    expect(await messageOf(reverting().withArgs(handle, bob))).to.include(
      `${bob.address}), but it reverted with ACLNotAllowed(handle: ${handle}`,
    );
    expect(await messageOf(reverting().withArgs(1, tally))).to.include("revert with ACLNotAllowed(1, ");
    expect(await messageOf(reverting().withArgs(handle))).to.include("has 2 arguments, and withArgs got 1");
    await expect(tally.increment()).not.to.be.revertedWithCofheError("ACLNotAllowed").withArgs(handle, bob);
  });
});
