const { expect } = require("chai");
const hre = require("hardhat");
const { formatTrace } = require("../../dist/mocks/events/trace");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

const { mocks } = hre.cofhe;
const withoutReaders = (text) => text.replace(/; readable by [^…\n]*\w/g, "");
const withoutDigits = (text) => text.replace(/\(\d{4}\.\.\d{4}\)/g, "").split("\n");

describe("trace and explain", () => {
  let tally, auction, alice;
  beforeEach(async () => ({ tally, auction, alice } = await freshChain("Tally", "Auction")));

  it("refuses what is no mined, successful transaction", async () => {
    const { transactionHash } = await failureOf(tally.incrementThenFail());
    expect((await failureOf(mocks.trace(transactionHash))).message).to.include("reverted");
    expect((await failureOf(mocks.trace(hre.ethers.ZeroHash))).code).to.equal("TransactionNotFound");
    expect((await failureOf(mocks.trace("0x12"))).message).to.include("is not a transaction hash");
    expect((await failureOf(mocks.explain(tally.count(), { depth: -1 }))).message).to.include("depth is -1");
  });

  it("counts operations and the longest chain", async () => {
    const sent = await auction.settle(100, 10);
    const trace = await mocks.trace(sent);
    expect(trace.operations).to.have.length(31);
    expect(trace.depth).to.equal(21);
    expect(trace.counts).to.deep.equal({ trivialEncrypt: 11, gt: 10, select: 10 });
    const [top, bid, gt] = trace.operations;
    expect(gt).to.deep.include({ name: "gt", type: "ebool", value: 1n, operands: [bid.handle, top.handle] });
    expect(trace.operations.at(-1)).to.include({ handle: BigInt(await auction.best()), value: 110n });
    for (const form of [sent.hash.toUpperCase(), sent.wait()]) expect(await mocks.trace(form)).to.deep.equal(trace);
  });

  it("opens a shared sub-expression once", async () => {
    await auction.settle(100, 2);
    expect(withoutDigits(await mocks.explain(auction.best()))).to.deep.equal([
      "euint64[102] = FHE.select; readable by Auction",
      "├ ebool[true] = FHE.gt",
      "│ ├ euint64[102] = FHE.asEuint64",
      "│ └ euint64[101] = FHE.select",
      "│   ├ ebool[true] = FHE.gt",
      "│   │ ├ euint64[101] = FHE.asEuint64",
      "│   │ └ euint64[100] = FHE.asEuint64",
      "│   ├ euint64[101] = FHE.asEuint64",
      "│   └ euint64[100] = FHE.asEuint64",
      "├ euint64[102] = FHE.asEuint64",
      "└ euint64[101] = FHE.select (shown above)",
    ]);
  });

  it("follows handles back across many blocks to an input, and cuts at a depth", async () => {
    await alice.wrap(tally).set(5);
    await tally.increment();
    await hre.network.provider.send("hardhat_mine", ["0x200"]);
    await tally.increment();
    expect(withoutDigits(withoutReaders(await mocks.explain(tally.count())))).to.include("│ ├ euint32[5] = input");
    expect(withoutDigits(withoutReaders(await mocks.explain(tally.count(), { depth: 1 })))).to.deep.equal([
      "euint32[7] = FHE.add",
      "├ euint32[6] = FHE.add … (cut at this depth)",
      "└ euint32[1] = FHE.asEuint32",
    ]);
  });

  it("marks a step that wrapped, in a failed decryptTo too", async () => {
    const contract = await hre.ethers.deployContract("Overflows");
    const trace = await mocks.trace(contract.chained(20));
    const wrap = "21 * 20 needs 9 bits, and euint8 has 8";
    expect(trace.operations.filter(({ wrapped }) => wrapped).map(({ name, wrapped }) => [name, wrapped])).to.deep.equal(
      [["mul", wrap]],
    );
    expect(withoutDigits(formatTrace(trace))).to.include(`  euint8[164] = FHE.mul; wrapped: ${wrap}`);
    expect(withoutDigits(await mocks.explain(contract.kept()))).to.include(`├ euint8[164] = FHE.mul; wrapped: ${wrap}`);
    const failed = () => failureOf(expect(contract.kept()).to.decryptTo(21));
    expect((await failed()).message).to.include(`but it decrypts to 8\n  FHE.mul wrapped: ${wrap}.`);
    await contract.selected(200, false);
    expect((await failed()).message).to.match(/but it decrypts to 201$/);
  });

  it("shows who may read each handle, whenever and to whomever it was granted", async () => {
    const contract = await hre.ethers.deployContract("SoundHandles");
    const [stranger, later] = ["11", "22"].map((byte) => `0x${byte.repeat(20)}`);
    const audience = async () => withoutDigits(await mocks.explain(contract.shown(), { depth: 0 }))[0];
    const sent = await contract.showTo(stranger);
    await hre.network.provider.send("hardhat_mine", ["0x200"]);
    const [, { readers, isPublic }] = (await mocks.trace(sent)).operations;
    expect({ readers, isPublic }).to.deep.equal({
      readers: [{ address: contract.target, name: "SoundHandles" }, { address: stranger }],
      isPublic: false,
    });
    await contract.alsoTo(later);
    expect(await audience()).to.include(`FHE.not; readable by SoundHandles, ${stranger}, ${later}`);
    await contract.asks(await hre.ethers.deployContract("SoundHandles"));
    expect(await audience()).to.include("FHE.add; readable by everyone");
  });

  it("bounds its output at any depth", async () => {
    await auction.settle(1, 150);
    const lines = (await mocks.explain(auction.best(), { depth: Infinity })).split("\n");
    expect(lines.length).to.be.within(190, 200);
    expect(lines.some((line) => line.endsWith("(cut after 200 lines)"))).to.equal(true);
  });
});
