const { expect } = require("chai");
const hre = require("hardhat");
const { createClient, Encryptable } = require("hardhat-cofhe/client");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { mocks } = hre.cofhe;

describe("client.encrypt", () => {
  let vault, alice, bob, signers;
  beforeEach(async () => ({ vault, alice, bob, signers } = await freshChain("Vault")));

  it("refuses bad items by their path, before it sends anything", async () => {
    const methods = [];
    const provider = { request: (args) => (methods.push(args.method), hre.network.provider.request(args)) };
    const client = await createClient(signers[0], { provider });
    methods.length = 0;
    const cyclic = { inner: {} };
    cyclic.inner.back = cyclic;
    const nested = (depth) => (depth === 0 ? Encryptable.uint8(1) : [nested(depth - 1)]);

    for (const [bad, message] of [
      [Encryptable.uint8(-1), "items[1].x is -1, which does not fit euint8: it takes a whole number from 0 to 255"],
      [Encryptable.uint8(1.5), "items[1].x is 1.5"],
      [Encryptable.uint8(256n), "items[1].x is 256"],
      [Encryptable.uint8(""), 'items[1].x is ""'],
      [Encryptable.uint8(NaN), "items[1].x is NaN"],
      [
        Encryptable.uint64(2 ** 53),
        "items[1].x is 9007199254740992, which does not fit euint64: a JavaScript number this large is unsafe",
      ],
      [Encryptable.bool("yes"), 'items[1].x is "yes", which does not fit ebool'],
      [Encryptable.address("0x1234"), 'items[1].x is "0x1234", which does not fit eaddress'],
      [Encryptable.address(bob.address.replace("C", "c")), "valid checksum"],
      [Encryptable.uint8(1, 128), "items[1].x has the security zone 128"],
      [{ data: 1n, utype: 1 }, "items[1].x has the type id 1"],
      [Array(16).fill(Encryptable.uint128(1)), "items[1].x[15] brings this call to 2049 bits"],
      [nested(31), `items[1].x${"[0]".repeat(30)} is nested deeper than 32`],
      [cyclic, "items[1].x.inner.back is cyclic"],
    ]) {
      expect((await failureOf(client.encrypt([Encryptable.bool(true), { x: bad }, "permission"]))).message).to.include(
        message,
      );
    }
    expect(methods).to.deep.equal([]);
    expect(await client.encrypt(Array(16).fill(Encryptable.uint128(1)))).to.have.length(16);
    expect((await client.encrypt(nested(32))).flat(32)[0].utype).to.equal(2);
  });

  it("refuses misplaced options", async () => {
    const permit = await alice.permits.create();
    const input = await alice.encrypt(Encryptable.uint8(1));
    for (const call of [
      () => alice.encrypt([], bob.address),
      () => alice.encrypt([], { account: bob }),
      () => alice.unseal(input, permit),
      () => alice.decryptForTx(input, permit),
      () => mocks.explain(input, 0),
    ]) {
      expect((await failureOf(call)).message).to.include("takes the options {");
    }
  });

  it("round-trips every type through a contract", async () => {
    const values = [true, 255n, 65_535n, 2n ** 128n - 1n, bob.address];
    const markers = [Encryptable.bool, Encryptable.uint8, Encryptable.uint16, Encryptable.uint128, Encryptable.address];
    await vault.putAll(...(await alice.encrypt(values.map((value, index) => markers[index](value)))));
    const handles = [vault.flag(), vault.small(), vault.medium(), vault.large(), vault.account()];
    expect(await Promise.all(handles.map((handle) => alice.unseal(handle)))).to.deep.equal(values);
    expect(alice.permits.list()).to.have.length(1);
  });

  it("keeps the shape, and leaves the original alone", async () => {
    const bytes = new Uint8Array([1]);
    const items = { list: [[Encryptable.uint64("7")], "text", 3n, null], bytes, to: signers[1], proof: "permission" };
    const result = await alice.encrypt(items);
    expect(result.list[0][0]).to.have.keys("ctHash", "securityZone", "utype", "signature");
    await mocks.expectPlaintext(result.list[0][0].ctHash, 7n);
    expect(result.list.slice(1)).to.deep.equal(["text", 3n, null]);
    expect(result).to.include({ bytes, to: signers[1] });
    expect(items.list[0][0].data).to.equal("7");

    await alice.wrap(vault).put(1);
    expect(await vault.mayRead(result.proof, await vault.holdingOf(alice))).to.equal(true);
  });

  it("takes the items of both published clients", async () => {
    for (const { Encryptable: theirs } of [require("cofhejs/node"), require("@cofhe/sdk")]) {
      const [number, account] = await alice.encrypt([theirs.uint32("9"), theirs.address(BigInt(bob.address))]);
      await mocks.expectPlaintext(number, 9n);
      await mocks.expectPlaintext(account, bob.address);
    }
  });

  it("puts inputs in their security zones", async () => {
    const [own, byOption] = await alice.encrypt([Encryptable.uint32(1, 2), Encryptable.uint32(1)], { securityZone: 1 });
    expect([own, byOption].map(({ securityZone, ctHash }) => [securityZone, ctHash & 0xffn])).to.deep.equal([
      [2, 2n],
      [1, 1n],
    ]);
    const put = () => vault["put((uint256,uint8,uint8,bytes))"](own);
    await expect(put()).to.be.revertedWithCofheError("InvalidSecurityZone");
    await (await mocks.getMockTaskManager()).setSecurityZones(0, 2);
    await put();
    expect(await alice.wrap(vault).holdingOf(alice)).to.equal(1n);
  });

  const browserWallet = {
    request: (args) =>
      args.method.startsWith("hardhat_")
        ? Promise.reject(new Error("unsupported"))
        : hre.network.provider.request(args),
  };
  for (const [label, automine, options] of [
    ["automine on", true],
    ["automine off", false],
    ["a wallet that has no hardhat_ methods", true, { provider: browserWallet }],
  ]) {
    it(`serves ten users at once with ${label}, and moves no nonce`, async () => {
      const users = signers.slice(1, 11);
      await rpc("evm_setAutomine", automine);
      const inputs = await Promise.all(
        users.map(async (user) => (await hre.cofhe.client(user, options)).encrypt(Encryptable.uint32(5))),
      );
      expect(await Promise.all(users.map((user) => user.getNonce("pending")))).to.deep.equal(Array(10).fill(0));
      expect(new Set(inputs.map(({ ctHash }) => ctHash)).size).to.equal(10);

      await Promise.all(
        users.map((user, index) =>
          vault.connect(user)["put((uint256,uint8,uint8,bytes))"](inputs[index], { gasLimit: 500_000 }),
        ),
      );
      await rpc("evm_mine");
      await rpc("evm_setAutomine", true);
      for (const user of users) expect(await (await hre.cofhe.client(user)).wrap(vault).holdingOf(user)).to.equal(5n);
    });
  }
});
