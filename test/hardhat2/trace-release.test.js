const { expect } = require("chai");
const { setTimeout: sleep } = require("node:timers/promises");
const v8 = require("node:v8");
const vm = require("node:vm");
const { TraceRelease } = require("../../dist/hardhat2/trace-release");
const { failureOf } = require("../support/output");

async function collectionsDuring(run) {
  const profiler = new v8.GCProfiler();
  profiler.start();
  await run();
  return profiler.stop().statistics.length;
}

describe("releasing the simulator's traces", () => {
  it("collects after each long request, and passes its result or error on", async () => {
    const traces = new TraceRelease();
    const collections = await collectionsDuring(async () => {
      for (let turn = 0; turn < 5; turn++) expect(await traces.after(() => sleep(20, turn))).to.equal(turn);
      const refused = traces.after(() => sleep(20).then(() => Promise.reject(new Error("refused"))));
      expect((await failureOf(refused)).message).to.equal("refused");
    });
    expect(collections).to.be.at.least(6);
  });

  it("counts requests that overlap once", async () => {
    const traces = new TraceRelease();
    const answer = sleep(20);
    const all = () => Promise.all(Array.from({ length: 200 }, () => traces.after(() => answer)));
    expect(await collectionsDuring(all)).to.be.within(1, 20);
  });

  it("leaves no `gc` in the user's contexts", async () => {
    await new TraceRelease().after(() => sleep(20));
    expect([typeof globalThis.gc, vm.runInNewContext("typeof gc")]).to.deep.equal(["undefined", "undefined"]);
  });

  it("leaves the flag on when the user has set it at run time", async () => {
    v8.setFlagsFromString("--expose-gc");
    try {
      await new TraceRelease().after(() => sleep(20));
      expect(vm.runInNewContext("typeof gc")).to.equal("function");
    } finally {
      v8.setFlagsFromString("--no-expose-gc");
    }
  });
});
