const { loadFixture } = require("@nomicfoundation/hardhat-network-helpers");
const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { mocks } = hre.cofhe;
const UNKNOWN = `0x${"ab".repeat(30)}0400`;

describe("plaintext helpers", () => {
  let tally, alice, bob;
  beforeEach(async () => ({ tally, alice, bob } = await freshChain("Tally")));

  it("refuses an unknown or malformed handle", async () => {
    const malformed = [
      "",
      "0x",
      "five",
      `0x${"1".repeat(65)}`,
      -1n,
      2n ** 256n,
      1.5,
      2 ** 60,
      null,
      undefined,
      {},
      true,
    ];
    for (const [handle, message] of [
      [UNKNOWN, /no plaintext is known for the euint32 handle 0xabab.*setPlaintext/],
      [5n, /5 looks like a plain value/],
      [(1n << 255n) + 0x0900n, /type byte, 9/],
      ...malformed.map((value) => [value, /is not a handle/]),
    ]) {
      expect((await failureOf(mocks.getPlaintext(handle))).message).to.match(message);
      expect((await failureOf(mocks.expectPlaintext(handle, 0n))).message).to.match(message);
    }
  });

  it("shows type, expected and actual for a wrong expectation", async () => {
    const error = await failureOf(mocks.expectPlaintext(tally.count(), 5));
    expect(error).to.include({
      name: "AssertionError",
      message: "expected euint32(4473..3424) to hold 5, but it holds 0",
    });
  });

  it("refuses a value that does not fit, and keeps the old one", async () => {
    for (const value of [2n ** 32n, -1, 0.5, true, "many", undefined]) {
      expect((await failureOf(mocks.setPlaintext(tally.count(), value))).message).to.match(/does not fit euint32/);
      expect((await failureOf(mocks.expectPlaintext(tally.count(), value))).message).to.match(/does not fit euint32/);
    }
    expect(await mocks.getPlaintext(tally.count())).to.equal(0n);
  });

  it("gives the handles that Sepolia gave", async () => {
    expect(await tally.count()).to.equal("0x62e83fbfdb28600fc2055640374222e623c6707f29b7ac7f3758fc56bcf08400");
    await tally.increment();
    expect(await tally.count()).to.equal("0xf4b982aeb531d1c2fdeb3f64b030656a02036cc6ca7d2155bf4a8e927b210400");
  });

  it("takes a handle in every form", async () => {
    await tally.increment();
    const hex = await tally.count();
    for (const form of [
      hex,
      hex.toUpperCase(),
      ` ${hex}\r\n`,
      BigInt(hex),
      BigInt(hex).toString(),
      tally.count(),
      { ctHash: hex },
    ]) {
      expect(await mocks.getPlaintext(form)).to.equal(1n);
    }
  });

  it("compares booleans and addresses", async () => {
    const [flag, account] = await alice.encrypt([Encryptable.bool(true), Encryptable.address(bob.address)]);
    for (const value of [true, 1, 1n]) await mocks.expectPlaintext(flag, value);
    for (const value of [bob.address.toLowerCase(), BigInt(bob.address), bob])
      await mocks.expectPlaintext(account, value);
    expect((await failureOf(mocks.expectPlaintext(flag, false))).message).to.match(
      /ebool.* to hold false, but it holds true/,
    );
  });

  it("sets a plaintext that contracts then see, 2²⁵⁵ included", async () => {
    const taskManager = await mocks.getMockTaskManager();
    for (const value of [2n ** 255n, 0n, 2n ** 256n - 1n]) {
      await mocks.setPlaintext(0xabcd0800n, value);
      expect([await mocks.getPlaintext(0xabcd0800n), await taskManager.mockStorage(0xabcd0800n)]).to.deep.equal([
        value,
        value,
      ]);
      expect(await taskManager.inMockStorage(0xabcd0800n)).to.equal(true);
    }
  });

  it("follows snapshots", async () => {
    const snapshot = await rpc("evm_snapshot");
    await tally.increment();
    const [handle, input] = [await tally.count(), await alice.encrypt(Encryptable.uint8(1))];
    await rpc("evm_revert", snapshot);
    for (const gone of [handle, input])
      expect((await failureOf(mocks.getPlaintext(gone))).code).to.equal("InputNotInMockStorage");
    await mocks.expectPlaintext(tally.count(), 0n);
  });

  it("follows loadFixture", async () => {
    const fixture = () => alice.encrypt(Encryptable.uint32(41));
    for (let round = 0; round < 2; round++) {
      const input = await loadFixture(fixture);
      await mocks.expectPlaintext(tally.count(), 0n);
      await tally.set(input);
      await tally.increment();
      await mocks.expectPlaintext(tally.count(), 42n);
    }
  });

  it("reads the zero handle as 0, as FHE.sol does, though unseal refuses it as the network does", async () => {
    const vault = await hre.ethers.deployContract("Vault");
    expect(await mocks.getPlaintext(vault.holdingOf(bob))).to.equal(0n);
    for (const zero of [0n, 0, "0", false, hre.ethers.ZeroAddress]) {
      await mocks.expectPlaintext(0n, zero);
      await expect(vault.holdingOf(bob)).to.decryptTo(zero);
    }
    for (const other of [1n, true, bob]) {
      await expect(0n).not.to.decryptTo(other);
      for (const check of [() => mocks.expectPlaintext(0n, other), () => expect(0n).to.decryptTo(other)])
        expect((await failureOf(check)).message).to.include("never initialised");
    }
    for (const action of [() => alice.unseal(0n), () => mocks.setPlaintext(0n, 1n)])
      expect((await failureOf(action)).code).to.equal("InvalidHandle");
  });
});
