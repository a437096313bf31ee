const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { signBatch } = require("../../dist/protocol/signatures");
const { freshChain } = require("../support/chain");
const { explanationOf } = require("../support/explanation");

const { ethers } = hre;

describe("explained mistakes on today's protocol", () => {
  let box, giver, taker, alice, bob, signers;
  const numbers = (contract, ...values) =>
    alice.encryptFor(
      contract,
      values.map((value) => Encryptable.uint32(value)),
    );
  const adviceOf = async (action) => (await explanationOf(action)).slice(-2).join("\n");

  beforeEach(async () => ({ box, giver, taker, alice, bob, signers } = await freshChain("Box", "Giver", "Taker")));

  it("an input for another contract names that contract", async () => {
    const input = await numbers(taker, 1);
    expect((await explanationOf(() => box.set(...input))).slice(1)).to.deep.equal([
      "Cause:  An input is bound to the contract that verifies it, and to that contract's msg.sender. " +
        `The proof was made for Taker (${taker.target}), but Box (${box.target}) is the contract that verified it.`,
      `Fix:    Encrypt it for them: client.encryptFor("${box.target}", items).`,
    ]);
    const [own, unknown] = [await numbers(alice, 1), await numbers(ethers.Wallet.createRandom(), 1)];
    expect(await adviceOf(() => box.set(...own))).to.include(`made for ${alice.address} (signer 0)`);
    expect(await adviceOf(() => box.set(...unknown))).to.include("for a contract that this chain has not seen");
  });

  it("an input from another sender names both, and one that was passed on names all", async () => {
    const input = await numbers(box, 1);
    const stolen = await adviceOf(() => box.connect(signers[1]).set(...input));
    expect(stolen).to.include(
      `for the sender ${alice.address} (signer 0), but Box (${box.target}) was called by ${bob.address} (signer 1)`,
    );
    expect(stolen).not.to.include("The proof was made for");
    const inner = await ethers.deployContract("Box");
    expect(await adviceOf(() => box.forward(inner, ...input)))
      .to.include(`made for Box (${box.target}), but Box (${inner.target})`)
      .and.to.include(`client.encryptFor("${inner.target}", items, { sender: "${box.target}" })`);
  });

  it("a batch that was reordered, split or put together", async () => {
    const [a, b, c, proof] = await numbers(box, 1, 2, 3);
    const [other] = await numbers(box, 4);
    expect(await adviceOf(() => box.setSum([c, a, b], proof, "0x"))).to.match(
      /reordered: .* in the order 3, 1, 2.*\nFix: +List the items/,
    );
    expect(await adviceOf(() => box.setSum([a, c], proof, "0x"))).to.match(
      /split: its proof covers 3 inputs .* with input 1, 3 of them/,
    );
    expect(await adviceOf(() => box.setSum([a, b, other], proof, "0x"))).to.include("come from 2 encryption calls");
    expect(await adviceOf(() => alice.wrap(box).setSplit(1n, 2n))).to.match(
      /split: .*\nFix: .*FHE\.asEuint32s\(values, proof\)/,
    );
  });

  it("a reordered batch of handles that say nothing of how they were made", async () => {
    const handles = [1, 2, 3].map((byte) => `0x${"ff".repeat(29)}0${byte}0400`);
    const inputs = handles.map((handle) => ({ ctHash: BigInt(handle), utype: 4, securityZone: 0 }));
    const proof = signBatch(inputs, { sender: alice.address, contract: box.target, chainId: 31337 }).serialized;
    expect(await adviceOf(() => box.setSum([handles[2], handles[0], handles[1]], proof, "0x"))).to.include(
      "in the order 3, 1, 2",
    );
    expect(await adviceOf(() => box.setSum([handles[0]], proof, "0x"))).to.include("one whole batch in its order");
  });

  it("an input of another type", async () => {
    const input = await alice.encryptFor(box, [Encryptable.uint64(1)]);
    expect(await adviceOf(() => box.set(...input))).to.match(
      /encrypted as euint64, .* reads it as euint32\.\nFix: +Encrypt it with Encryptable\.uint32/,
    );
  });

  it("a share that was never made, made for another, claimed twice, or made by another", async () => {
    await giver.push(taker);
    await taker.pull(giver);
    await expect(taker.held()).to.decryptTo(41);
    for (const [action, cause, fix] of [
      [
        () => giver.pushUnshared(taker),
        "never made in this transaction",
        `In Giver, pass FHE.shareEuint32(value, address(taker))`,
      ],
      [async () => taker.take(await taker.held()), "never made", "For an account, take an externalEuint32"],
      [
        () => giver.pushToWrong(taker, box),
        `shared the value with Box (${box.target}), but Taker`,
        `In Giver, name the contract that receives it: FHE.shareEuint32(value, address(taker))`,
      ],
      [() => giver.pushTwice(taker), "has claimed this share already", "In Taker, call FHE.receiveEuint32Param"],
      [
        () => taker.pullAsParameter(giver),
        `but Giver (${giver.target}) made it`,
        `FHE.receiveEuint32FromCall(shared, address(giver))`,
      ],
    ]) {
      const [, handle, causeLine, fixLine] = await explanationOf(action);
      expect(handle).to.match(/^Handle: euint32\S+\[4\d\]$/);
      expect(causeLine).to.include(cause);
      expect(fixLine).to.include(fix);
    }
  });

  it("a caller off the access list, and the line that is advised mends it", async () => {
    await (await hre.cofhe.mocks.getMockTaskManager()).enableAccessList();
    const advice = await adviceOf(() => alice.wrap(box).set(1n));
    expect(advice).to.include(`Box (${box.target}) is not on it`);
    await new Function("cofhe", `return (async () => ${/Fix: +(.*\]\))/.exec(advice)[1]})()`)(hre.cofhe);
    await alice.wrap(box).set(1n);
  });

  it("an id that the address book lacks, and a function that the task manager lacks", async () => {
    const book = await hre.cofhe.mocks.getMockCoFHEAddressBook();
    await book.unsetTm(1);
    expect((await explanationOf(() => giver.give()))[0]).to.equal("TaskManagerNotSet(id: 1)");
    const to = (await hre.cofhe.mocks.getMockTaskManager()).target;
    await book.setTm(1, to);
    await giver.give();
    expect((await explanationOf(() => signers[0].call({ to, data: "0x12345678" })))[0]).to.equal(
      "UnknownFunction(selector: 0x12345678)",
    );
  });
});
