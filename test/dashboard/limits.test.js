const { expect } = require("chai");
const { Follower } = require("../../dist/dashboard/chain/follower");
const { MOST_READS, ReadLog } = require("../../dist/dashboard/chain/read-log");
const { MOST_TRANSACTIONS, TransactionLog } = require("../../dist/dashboard/chain/transaction-log");
const { MOST_VARIABLES, Variables } = require("../../dist/dashboard/chain/variables");
const { page } = require("../../dist/dashboard/page/page");
const { readQuery } = require("../../dist/dashboard/page/query");
const { QuietMoments } = require("../../dist/dashboard/quiet-moments");
const { SlotPaths } = require("../../dist/replay/recording/slot-paths");

const PROJECT = { root: __dirname, artifacts: __dirname };
const PERIOD = { isUndone: false };

// What needs no node. The slow suite has the rest.
describe("the dashboard's limits", () => {
  it("keeps the latest reads, and counts one that is repeated or held as one", () => {
    const log = new ReadLog();
    for (const refusal of ["NotReady", "NotReady", "", "", "TooManyRequests"]) log.add({ handle: 1n, refusal }, PERIOD);
    expect(log.entries.map(({ refusal, times, waitedMs }) => [refusal, times, waitedMs >= 0])).to.deep.equal([
      ["", 2, true],
      ["TooManyRequests", 1, false],
    ]);
    for (let index = 0; index < MOST_READS; index++) log.add({ handle: BigInt(index + 2), refusal: "" }, PERIOD);
    expect([log.entries.length, log.entries[0].handle]).to.deep.equal([MOST_READS, 2n]);
  });

  it("does not add a read to one from before a snapshot, as a revert undoes only the later", () => {
    const log = new ReadLog();
    for (const period of [PERIOD, { isUndone: false }]) log.add({ handle: 1n, refusal: "" }, period);
    expect(log.entries.map(({ times }) => times)).to.deep.equal([1, 1]);
  });

  it("keeps the latest transactions, and one of a repeated estimate", async () => {
    const log = new TransactionLog(PROJECT);
    for (let index = 0; index <= MOST_TRANSACTIONS; index++) {
      for (const message of [`${index}`, `${index}`]) log.addRefusal({ message }, PERIOD);
      await log.logUnmined();
    }
    expect([log.entries.length, log.entries[0].revert]).to.deep.equal([MOST_TRANSACTIONS, "1"]);
  });

  it("keeps the variables that were written last, and counts the others", () => {
    const variables = new Variables();
    for (let index = 0n; index <= MOST_VARIABLES; index++) {
      const stores = [{ handle: 0x0400n, slot: { index }, place: { address: "0x01", stack: [] } }];
      const recording = { stores, slots: new Map(), grants: [], paths: new SlotPaths() };
      variables.note(1, recording, { recording, contractsAt: () => [] });
    }
    const all = variables.all();
    expect([all.length, all.at(-1).name, variables.dropped]).to.deep.equal([MOST_VARIABLES, "slot 1", 1]);
  });

  it("says that it has not caught up while the chain has yet to answer", async () => {
    const follower = new Follower(PROJECT, { request: () => new Promise(() => {}) });
    const text = () => page(follower, readQuery(new URLSearchParams()));
    expect(await text()).not.to.include("still to look at");
    follower.hear({ kind: "mined" });
    expect(await text()).to.include("still to look at");
  });

  it("asks the chain nothing while a client's request is open", async () => {
    const [moments, order] = [new QuietMoments(), []];
    let done;
    await moments.around(async () => {
      done = new Promise((resolve) => moments.add(async () => resolve(order.push("job"))));
      await new Promise((resolve) => setTimeout(resolve, 50));
      order.push("client");
    });
    await done;
    expect(order).to.deep.equal(["client", "job"]);
  });
});
