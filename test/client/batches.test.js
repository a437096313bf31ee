const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable, extractEncryptableValues, insertEncryptedValues } = require("hardhat-cofhe/client");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

describe("inputs on today's protocol", () => {
  let box, alice, bob, signers, wrapped, abi;

  beforeEach(async () => {
    ({ box, alice, bob, signers } = await freshChain("Box"));
    wrapped = alice.wrap(box);
    ({ abi } = await hre.artifacts.readArtifact("Box"));
  });

  it("refuses bad input by name, and sends or stores nothing", async () => {
    const five = Encryptable.uint32(5n);
    const [handle, proof] = await alice.encryptFor(box, [five]);
    const requests = [];
    const provider = { request: (args) => (requests.push(args.method), hre.network.provider.request(args)) };
    const client = await hre.cofhe.client(signers[0], { provider });
    const watched = client.wrap(box, abi);
    const block = await rpc("eth_blockNumber");
    for (const [action, message] of [
      [() => client.encryptFor([five]), "takes the contract that will verify the inputs first, and got an array of 1"],
      [() => client.encryptFor(undefined, [five]), "and got undefined"],
      [() => client.encryptFor(hre.ethers.ZeroAddress, [five]), "takes the contract"],
      [() => client.encryptFor(box, []), "must be a list of at least one"],
      [() => client.encryptFor(box, five), "must be a list"],
      [() => client.encryptFor(box, [five, 6n]), "items[1] is 6, and must be marked"],
      [() => client.encryptFor(box, [Encryptable.uint256(1n)]), "no longer have"],
      [() => client.encryptFor(box, Array(65).fill(five)), "items[64] brings this call to 2080 bits"],
      [() => client.encryptFor(box, [five], { zone: 1 }), 'the key "zone"'],
      [() => watched.set(handle, proof), "set.proof is the proof of the inputs before it"],
      [() => watched.set(5n, proof, { gasLimit: 1e6 }), "leave the proof out"],
      [() => watched.setItems([{ amount: 1n, proof, note: "" }]), "setItems.items[0].proof is the proof"],
      [() => watched.set(), "set takes 1 (externalEuint32 amount), and got 0"],
      [() => watched.setEach(1n, 2n ** 32n), "setEach.b is 4294967296, which does not fit euint32"],
      [() => watched.set(Encryptable.uint64(1n)), "takes euint32, and got euint64"],
    ]) {
      expect((await failureOf(action)).message).to.include(message);
    }
    expect([requests.includes("hardhat_setStorageAt"), await rpc("eth_blockNumber")]).to.deep.equal([false, block]);
  });

  it("has wrap take one value, several under one proof, a proof each, an array and structs", async () => {
    await wrapped.set(5n);
    expect(await wrapped.value()).to.equal(5n);
    await wrapped.setMixed(true, 4, 30n, bob, { gasLimit: 1e6 });
    expect([await wrapped.flag(), await wrapped.value(), await wrapped.account()]).to.deep.equal([
      true,
      34n,
      bob.address,
    ]);
    await wrapped.setEach(2n, Encryptable.uint32(7));
    expect(await wrapped.value()).to.equal(9n);
    await wrapped.setSum([1n, 20n, 300n], "0x1234");
    expect(await wrapped.value()).to.equal(321n);
    await wrapped.setSum([], "0x");
    expect(await wrapped.value()).to.equal(0n);
    await wrapped.setItems([{ amount: 40n, note: "a" }, [2n, "b"]]);
    expect(await wrapped.value()).to.equal(42n);
  });

  it("has wrap go by the name of a proof that is not the next bytes", async () => {
    for (const name of ["setAfter", "setAround", "setListed"]) {
      await wrapped[name](name.length, "0x1234");
      expect(await wrapped.value(), name).to.equal(BigInt(name.length + 2));
    }
    const batch = await alice.encryptFor(box, extractEncryptableValues(abi, "setAfter", [30n, "0x"]));
    await box.setAfter(...insertEncryptedValues(abi, "setAfter", [30n, "0x"], batch));
    expect(await wrapped.value()).to.equal(30n);
    await wrapped.setAfter(batch[1], batch[0], "0x12");
    expect(await wrapped.value()).to.equal(31n);
  });

  it("counts the 2,048 bits for each proof", async () => {
    await wrapped.setItems(Array(65).fill({ amount: 2n, note: "" }));
    expect(await wrapped.value()).to.equal(130n);
  });

  it("has encryptFor bind to a contract, and to another sender or zone", async () => {
    const other = await hre.ethers.deployContract("Box");
    await box.forward(other, ...(await alice.encryptFor(other, [Encryptable.uint32(8)], { sender: box })));
    await expect(other.value()).to.decryptTo(8n);
    const [handle] = await alice.encryptFor(box.target.toLowerCase(), [Encryptable.uint32(8)], { securityZone: 3 });
    expect(handle).to.match(/^0x[0-9a-f]{60}0403$/);
  });

  it("has the ABI helpers leave the proofs out, and put them in", async () => {
    const items = extractEncryptableValues(abi, "setMixed", [false, 1, 2n, bob.address]);
    expect(items.map(({ utype }) => utype)).to.deep.equal([0, 4, 7]);
    const batch = await alice.encryptFor(box, items);
    await box.setMixed(...insertEncryptedValues(abi, "setMixed", [false, 1, 2n, bob.address], batch));
    await expect(box.value()).to.decryptTo(3n);

    const each = await Promise.all(
      extractEncryptableValues(abi, "setEach", [4n, 6n]).map((item) => alice.encryptFor(box, [item])),
    );
    await box.setEach(...insertEncryptedValues(abi, "setEach", [4n, 6n], each.flat()));
    await expect(box.value()).to.decryptTo(10n);
    expect(() => insertEncryptedValues(abi, "setEach", [4n, 6n], batch)).to.throw(
      "setEach.aProof takes a proof of 65 bytes",
    );
  });

  it("logs, traces and explains inputs and shares", async () => {
    const [giver, taker] = [await hre.ethers.deployContract("Giver"), await hre.ethers.deployContract("Taker")];
    const { lines, result } = await captureOutput(() =>
      hre.cofhe.mocks.withLogs("today", async () => [await wrapped.setEach(2n, 7n), await giver.push(taker)]),
    );
    const printed = lines.join("\n");
    expect(printed).to.match(/FHE\.asEuint32 +\| input {2}=> {2}euint32\(\S+\)\[7\]/);
    expect(printed).to.match(new RegExp(`FHE\\.share +\\| euint32\\S+\\[42\\] -> ${taker.target}`, "i"));
    expect(printed).to.match(new RegExp(`FHE\\.receive +\\| euint32\\S+\\[42\\] <- ${giver.target}`, "i"));
    const { inputs, counts } = await hre.cofhe.mocks.trace(result[0]);
    expect([inputs.map(({ type, value }) => [type, value]), counts]).to.deep.equal([
      [
        ["euint32", 2n],
        ["euint32", 7n],
      ],
      { add: 1 },
    ]);
    expect(await hre.cofhe.mocks.explain(box.value())).to.match(/\[9\] = FHE\.add[^]*\[2\] = input[^]*\[7\] = input/);
  });

  it("decrypts for a transaction to the number that is signed, and to the value of the handle's type", async () => {
    await alice.wrap(box).setMixed(true, 1, 6n, bob);
    const results = await Promise.all([box.flag(), box.account(), box.value()].map((each) => alice.decryptForTx(each)));
    expect(results.map(({ decryptedValue, value }) => [decryptedValue, value])).to.deep.equal([
      [1n, true],
      [BigInt(bob.address), bob.address],
      [7n, 7n],
    ]);
  });

  it("names a value that encrypt gave back unmarked, when it reaches an input parameter", async () => {
    const tally = await hre.ethers.deployContract("Tally");
    const [plain] = await alice.encrypt([7654n]);
    expect(plain).to.equal(7654n);
    const { abi: tallyAbi } = await hre.artifacts.readArtifact("Tally");
    for (const action of [
      () => tally.set(plain),
      () => box.set(plain, "0x"),
      () => insertEncryptedValues(tallyAbi, "set", [1n], [plain]),
    ])
      expect((await failureOf(action)).message).to.include("write Encryptable.uint32(7654n)");
    expect((await failureOf(tally.set(7655n))).message)
      .to.include("wrap the contract")
      .and.not.to.include("Encryptable");
    await wrapped.setMixed(true, plain, 1n, bob);
    expect(await wrapped.value()).to.equal(7655n);
  });
});
