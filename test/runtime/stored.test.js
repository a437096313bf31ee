const { expect } = require("chai");
const hre = require("hardhat");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

const { mocks } = hre.cofhe;

describe("what a written test needs", () => {
  let stored, signers, alice;
  const refusalOf = async (action) => (await failureOf(action)).message;
  before(async () => {
    ({ stored, signers, alice } = await freshChain("Stored"));
    await stored.fill();
  });

  it("reads each kind of variable as its getter does", async () => {
    const order = await stored.orders("é", -2);
    for (const [path, value] of [
      [["tilt"], -300n],
      [["tag"], "0xbeef"],
      [["small"], 34n],
      [["small", 33], 33n],
      [["pair", 1n], 7n],
      [["orders", "é", -2, "owner"], signers[0].address],
      [["orders", "é", -2n, "isOpen"], true],
      [["orders", "é", -2, "amount"], order.amount],
      [["counts", "0x01020304", signers[0]], 9n],
      [["counts", "0x01020304", Promise.resolve(signers[1].address.toLowerCase())], 0n],
    ])
      expect(await mocks.getStored(stored, ...path), String(path[0])).to.equal(value);
  });

  it("writes one value of a shared slot, and leaves the others", async () => {
    await mocks.setStored(stored, "tilt", -1);
    await mocks.setStored(stored.target, "small", 32, 200);
    expect([await stored.tilt(), await stored.tag()]).to.deep.equal([-1n, "0xbeef"]);
    expect([await stored.small(32), await stored.small(33)]).to.deep.equal([200n, 33n]);
  });

  it("names what is wrong with a path or a value, and writes nothing", async () => {
    for (const [path, fault] of [
      [["tilts"], 'no variable "tilts" in storage. There are: tilt, tag,'],
      [["orders", "é"], "Add a key"],
      [["orders", "é", -2], "Add a member's name"],
      [["orders", "é", -200, "owner"], "is no int8"],
      [["pair", 2], "is no index of that list"],
      [["tilt", 0], "follows a single value"],
      [["motto"], "leads to a string or bytes"],
    ])
      expect(await refusalOf(mocks.getStored(stored, ...path))).to.include(fault);
    expect(await refusalOf(mocks.getStored(signers[1], "tilt"))).to.include("no contract of this project");
    expect(await refusalOf(mocks.setStored(stored, "small", 0, 256))).to.include("is no uint8");
    expect(await stored.small(1)).to.equal(1n);
  });

  it("signs the true value of a handle that nobody may read", async () => {
    const { amount } = await stored.orders("é", -2);
    const signature = await mocks.signDecryption(amount);
    expect([await stored.isTrue(amount, 42, signature), await stored.isTrue(amount, 43, signature)]).to.deep.equal([
      true,
      false,
    ]);
  });

  it("makes a handle public only when it is asked to", async () => {
    const handle = `0x${"ab".repeat(30)}0200`;
    await mocks.setPlaintext(handle, 5);
    await expect(stored.take(handle)).to.be.revertedWithCofheError("ACLNotAllowed");
    await mocks.setPlaintext(handle, 6, { public: true });
    await stored.take(handle);
    expect(await alice.unseal(handle)).to.equal(6n);
  });

  it("applies one rule to one transaction, also to a value that is only handed on", async () => {
    const other = await hre.ethers.deployContract("Stored");
    for (const send of [(b) => stored.add(200, b), (b) => stored.handOver(200, b, other)]) {
      await mocks.expectNoFinding(send(55), "wrapped-value");
      const wrapping = await send(56);
      await mocks.expectNoFinding(wrapping, "unset-flag");
      const { name, message } = await failureOf(mocks.expectNoFinding(wrapping, " Wrapped-Value"));
      expect([name, /Stored.sol:\d+ {2}wrapped-value[^]*200 \+ 56/.test(message)]).to.deep.equal([
        "AssertionError",
        true,
      ]);
    }
  });

  it("refuses a rule that takes more than one transaction", async () =>
    expect(await refusalOf(mocks.expectNoFinding(stored.add(1, 2), "open-secret"))).to.include(
      "is no rule that one transaction can show. Those are stored-without-access,",
    ));
});
