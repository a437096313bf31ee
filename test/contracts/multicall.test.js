const { expect } = require("chai");
const { ethers } = require("hardhat");
const { MULTICALL3_ADDRESS } = require("hardhat-cofhe");
const { ABI } = require("../../dist/generated/abi");
const { freshChain, rpc } = require("../support/chain");

describe("Multicall3", () => {
  let multicall, good, bad, signers;
  const word = (value) => ethers.toBeHex(value, 32);

  beforeEach(async () => {
    ({ signers } = await freshChain("Validator"));
    multicall = new ethers.Contract(MULTICALL3_ADDRESS, ABI.Multicall3, signers[0]);
    good = { target: MULTICALL3_ADDRESS, callData: multicall.interface.encodeFunctionData("getChainId") };
    bad = { target: MULTICALL3_ADDRESS, callData: "0xdeadbeef" };
  });

  it("fails a batch whose required call fails", async () => {
    for (const batch of [
      () => multicall.aggregate([good, bad]),
      () => multicall.tryAggregate(true, [bad]),
      () => multicall.blockAndAggregate([bad]),
      () => multicall.aggregate3([{ ...bad, allowFailure: false }]),
      () => multicall.aggregate3Value([{ ...bad, allowFailure: false, value: 0 }]),
    ]) {
      await expect(batch()).to.be.revertedWith("Multicall3: call failed");
    }
  });

  it("gives each call's outcome", async () => {
    const outcomes = [
      [true, word(31337)],
      [false, "0x"],
    ];
    expect((await multicall.aggregate.staticCall([good])).toArray(true)).to.deep.equal([1n, [word(31337)]]);
    expect((await multicall.tryBlockAndAggregate.staticCall(false, [good, bad])).toArray(true)).to.deep.equal([
      1n,
      ethers.ZeroHash,
      outcomes,
    ]);
    expect(
      (await multicall.aggregate3.staticCall([good, bad].map((call) => ({ ...call, allowFailure: true })))).toArray(
        true,
      ),
    ).to.deep.equal(outcomes);
  });

  it("passes on exactly the ether that it is sent", async () => {
    const payment = [{ target: signers[5].address, allowFailure: false, value: 3, callData: "0x" }];
    await expect(multicall.aggregate3Value(payment, { value: 4 })).to.be.revertedWith("Multicall3: value mismatch");
    await expect(multicall.aggregate3Value(payment, { value: 3 })).to.changeEtherBalance(signers[5], 3);
  });

  it("describes the block", async () => {
    const block = await ethers.provider.getBlock("latest");
    expect(await multicall.getBlockNumber()).to.equal(block.number);
    expect(await multicall.getLastBlockHash()).to.equal(block.parentHash);
    expect(await multicall.getBlockHash(block.number - 1)).to.equal(block.parentHash);
    expect(await multicall.getCurrentBlockTimestamp()).to.equal(block.timestamp);
    expect(await multicall.getCurrentBlockCoinbase()).to.equal(block.miner);
    expect(await multicall.getCurrentBlockGasLimit()).to.equal(block.gasLimit);
    expect(await multicall.getCurrentBlockDifficulty()).to.equal(
      BigInt((await rpc("eth_getBlockByNumber", "latest", false)).mixHash),
    );
    expect(await multicall.getBasefee()).to.be.at.most(block.baseFeePerGas);
    expect(await multicall.getEthBalance(signers[7])).to.equal(await ethers.provider.getBalance(signers[7]));
  });
});
