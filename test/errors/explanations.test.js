const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { explainRevert } = require("../../dist/errors/explain-revert");
const { chainTime, freshChain, rpc } = require("../support/chain");
const { explanationOf } = require("../support/explanation");
const { captureOutput, failureOf } = require("../support/output");

const { ethers } = hre;
const short = (handle) => `euint32(${BigInt(handle)}`.replace(/(\(\d{4})\d+(\d{4})$/, "$1..$2)");

describe("explained reverts", () => {
  let tally, mistakes, receiver, alice, signers;
  const passedFix = () =>
    `Fix:    In Mistakes, call FHE.allowTransient(value, address(receiver)) before passing the value, or FHE.allow(value, address(receiver)) for access that lasts.`;
  const passedCause = () =>
    `Cause:  Receiver (${receiver.target}) tried to use a value that was passed to it without FHE.allowTransient or FHE.allow.`;
  const mined = ({ hash, blockNumber }) => `transaction ${hash} (block ${blockNumber})`;

  beforeEach(
    async () => ({ tally, mistakes, receiver, alice, signers } = await freshChain("Tally", "Mistakes", "Receiver")),
  );

  it("stored without FHE.allowThis", async () => {
    const careless = await tally.incrementCarelessly();
    expect(await explanationOf(() => tally.increment())).to.deep.equal([
      `ACLNotAllowed(handle: ${await tally.count()}, account: ${tally.target})`,
      `Handle: euint32(1106..1872)[1], made by FHE.add in Tally.incrementCarelessly, ${mined(careless)}`,
      `Cause:  Tally (${tally.target}) tried to use a value that it stored without FHE.allowThis, so its access ended with that transaction.`,
      "Fix:    In Tally.incrementCarelessly, call FHE.allowThis(value) on the value that you store.",
      "At:     test/solidity/Workloads.sol:32",
    ]);
  });

  it("an input stored without FHE.allowThis, then granted", async () => {
    const stored = await alice.wrap(mistakes).storeInput(3);
    expect(await explanationOf(() => mistakes.grantStored())).to.deep.equal([
      `SenderNotAllowed(sender: ${mistakes.target})`,
      `Handle: ${short(await mistakes.stored())}[3], made by FHE.asEuint32 in Mistakes.storeInput, ${mined(stored)}`,
      `Cause:  Mistakes (${mistakes.target}) tried to grant access to a value that it stored without FHE.allowThis, so its access ended with that transaction.`,
      "Fix:    In Mistakes.storeInput, call FHE.allowThis(value) on the value that you store.",
      "At:     test/solidity/Mistakes.sol:54",
    ]);
  });

  it("lent to a contract that stored it without FHE.allowThis", async () => {
    await mistakes.lend(receiver);
    const [, handle, , fix] = await explanationOf(() => receiver.useKept());
    expect(handle).to.include("[8], made by FHE.asEuint32 in Mistakes.lend");
    expect(fix).to.equal("Fix:    In Receiver.keep, call FHE.allowThis(value) on the value that you store.");
  });

  it("passed on in the transaction that made it", async () => {
    expect((await explanationOf(() => mistakes.passFresh(receiver))).slice(1)).to.deep.equal([
      `Handle: ${short("0x4aa00e7e23342466f187a96a50b1716750930e9d4b9b164126d7aab132ab8400")}[7], made by FHE.asEuint32 in Mistakes, in this transaction`,
      passedCause(),
      passedFix(),
    ]);
  });

  it("passed on in a later transaction", async () => {
    const stored = await mistakes.store(9);
    expect((await explanationOf(() => mistakes.passStored(receiver))).slice(1)).to.deep.equal([
      `Handle: ${short(await mistakes.stored())}[9], made by FHE.asEuint32 in Mistakes.store, ${mined(stored)}`,
      passedCause(),
      passedFix(),
    ]);
  });

  it("never initialised, in a constructor too", async () => {
    const lines = (name, address) => [
      `SenderNotAllowed(sender: ${address})`,
      `Cause:  ${name} (${address}) tried to grant access to the zero handle: an encrypted variable that was never initialised.`,
      "Fix:    Assign it first, for example with FHE.asEuint32(0), or guard the call with FHE.isInitialized(value).",
    ];
    expect(await explanationOf(() => mistakes.grantStored())).to.deep.equal(lines("Mistakes", mistakes.target));
    const address = ethers.getCreateAddress({ from: alice.address, nonce: await signers[0].getNonce() });
    expect(await explanationOf(() => ethers.deployContract("BadStart"))).to.deep.equal(lines("BadStart", address));
  });

  it("never seen by this chain", async () => {
    const handle = `0x${"ab".repeat(30)}0400`;
    expect((await explanationOf(() => receiver.use(handle))).slice(1)).to.deep.equal([
      `Handle: ${short(handle)}`,
      `Cause:  Receiver (${receiver.target}) tried to use a handle with no history here. This chain has never seen the handle: ` +
        "it was made on another chain, in a call that was not mined, or after a snapshot that has since been restored.",
      `Fix:    Encrypt or compute it again (after loadFixture, if you use it), or give it a value with hre.cofhe.mocks.setPlaintext("${handle}", value).`,
    ]);
  });

  it("an input that reaches its verifier through another contract", async () => {
    const input = await alice.encrypt(Encryptable.uint32(1));
    expect((await explanationOf(() => mistakes.forward(receiver, input))).slice(1)).to.deep.equal([
      `Cause:  An input is bound to the msg.sender of the contract that verifies it. Receiver (${receiver.target}) verified this one ` +
        `for the sender Mistakes (${mistakes.target}), but it was encrypted for ${alice.address} (signer 0).`,
      "Fix:    Verify it in the contract that the user calls, and pass the handle on with FHE.allowTransient. " +
        `Or encrypt it for that sender: client.encrypt(items, { sender: "${mistakes.target}" }). ` +
        "To turn the check off, set cofhe.verifyInputs to false; the network always makes it.",
    ]);
    await expect(mistakes.forward(receiver, await alice.encrypt(Encryptable.uint32(1), { sender: mistakes }))).not.to.be
      .reverted;
  });

  it("a decryption that was never requested, and one that is on its way", async () => {
    await mistakes.store(9);
    const handle = await mistakes.stored();
    expect((await explanationOf(() => mistakes.readDecryption())).slice(2)).to.deep.equal([
      "Cause:  Decryption of this handle was never requested, and no result has been published.",
      `Fix:    Publish the result of client.decryptForTx("${handle}") with FHE.publishDecryptResult. On cofhe-contracts 0.0.13, call FHE.decrypt(value) in an earlier transaction.`,
    ]);
    await rpc("evm_setNextBlockTimestamp", Math.ceil((await chainTime()) / 10) * 10 + 16);
    await mistakes.requestDecryption();
    expect((await explanationOf(() => mistakes.readDecryption())).slice(2)).to.deep.equal([
      "Cause:  Decryption was requested, and 7 seconds remain until the result is ready.",
      "Fix:    Read it in a later transaction, after await time.increase(7), or poll with FHE.getDecryptResultSafe.",
    ]);
  });

  it("a plain value too large for its type", async () => {
    expect(await explanationOf(() => mistakes.overflow())).to.deep.equal([
      'InvalidInputForFunction(functionName: "trivialEncrypt", inputType: 2)',
      "Cause:  300 does not fit euint8, whose greatest value is 255.",
      "Fix:    Encrypt it to a wider type, or check its range first. The network does not truncate.",
    ]);
  });

  it("an input of another type", async () => {
    const input = await alice.encrypt(Encryptable.uint8(1));
    expect((await explanationOf(() => tally.set(input))).slice(1)).to.deep.equal([
      "Cause:  The input was encrypted as euint8, but the contract reads it as euint32.",
      "Fix:    Encrypt it with Encryptable.uint32(value).",
    ]);
  });

  it("explains a call, an estimate and a signed transaction alike", async () => {
    await tally.incrementCarelessly();
    const expected = await explanationOf(() => tally.increment());
    const wallet = ethers.Wallet.createRandom(ethers.provider);
    await rpc("hardhat_setBalance", wallet.address, "0xffffffffffffffff");
    for (const action of [
      tally.increment.staticCall,
      tally.increment.estimateGas,
      () => tally.connect(wallet).increment({ gasLimit: 1e6 }),
    ]) {
      expect(await explanationOf(action)).to.deep.equal(expected);
    }
  });

  it("keeps the error's class, data, stack and first line", async () => {
    const foreign = await failureOf(tally.incrementThenFail());
    await tally.incrementCarelessly();
    const [error, handle, taskManager] = [
      await failureOf(tally.increment()),
      await tally.count(),
      await hre.cofhe.mocks.getMockTaskManager(),
    ];
    expect(error.constructor).to.equal(foreign.constructor);
    expect(error.data).to.equal(taskManager.interface.encodeErrorResult("ACLNotAllowed", [handle, tally.target]));
    expect(error.message.split("\n")[0]).to.equal(
      `VM Exception while processing transaction: reverted with custom error 'ACLNotAllowed(${BigInt(handle)}, "${tally.target}")'`,
    );
    expect(error.stack)
      .to.include(error.message)
      .and.to.match(/at Tally\.increment \(test\/solidity\/Workloads\.sol:\d+\)/);
    await expect(tally.increment())
      .to.be.revertedWithCustomError(taskManager, "ACLNotAllowed")
      .withArgs(BigInt(handle), tally.target);
  });

  it("leaves other reverts alone, even with one of our selectors", async () => {
    for (const action of [
      () => tally.incrementThenFail(),
      () => mistakes.failWithOwnErrors(true),
      () => mistakes.failWithOwnErrors(false),
    ]) {
      expect((await failureOf(action)).message).to.match(/^VM Exception[^\n]*$/);
    }
  });

  it("prints a contract's console.log once", async () => {
    expect((await captureOutput(() => mistakes.grantStored())).lines).to.deep.equal(["granting"]);
  });

  it("falls back on the catalogue when it cannot ask the chain", async () => {
    await tally.incrementCarelessly();
    const error = Object.assign(new Error("reverted"), { data: (await failureOf(tally.increment())).data });
    const broken = { request: () => Promise.reject(new Error("no connection")) };
    await explainRevert(hre.config.paths, broken, { method: "eth_call", params: [{ to: tally.target }] }, error);
    expect(error.message).to.match(/^reverted\n\nCoFHE: ACLNotAllowed.*FHE\.allowThis/s);
  });
});
