const { expect } = require("chai");
const { BlockLog } = require("../../dist/check/engines/calls/block-log");
const { defaultGenesis } = require("../../dist/check/engines/calls/starting-points");
const { Reads } = require("../../dist/replay/evm/state");

describe("the blocks that lead to a test's end", () => {
  const CONTRACT = `0x${"c0".repeat(20)}`;
  let log;
  /** All have one number, as under forge. */
  const mine = (height, isFaithful = true) =>
    log.note({
      block: { number: "0x1", hash: String(height) },
      height,
      isFaithful,
      placed: [],
      state: { reads: new Reads(), peekCode: () => "0x00" },
      replayed: [{ warm: [CONTRACT], surroundings: { transaction: { to: CONTRACT } } }],
    });
  const heightsAtEnd = () => log.endTest().blocks.map(({ header }) => Number(header.hash));

  beforeEach(async () => {
    log = new BlockLog({}, defaultGenesis());
    await mine(1);
    log.endTest();
    await mine(2, false);
    await mine(3);
  });

  it("start after one that could not be replayed", () => expect(heightsAtEnd()).to.deep.equal([3]));

  it("go back further once that one has been taken back, and not before", async () => {
    log.endTest();
    log.rewind(2);
    await mine(4);
    expect(heightsAtEnd()).to.deep.equal([4]);
    log.rewind(1);
    await mine(5);
    expect(heightsAtEnd()).to.deep.equal([1, 5]);
  });
});
