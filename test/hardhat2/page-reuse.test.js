const { expect } = require("chai");
const { withPageReuse } = require("../../dist/hardhat2/page-reuse");
const { failureOf } = require("../support/output");

describe("starting the simulator", () => {
  const delay = async () => process.env.MIMALLOC_PURGE_DELAY;
  afterEach(() => delete process.env.MIMALLOC_PURGE_DELAY);

  it("sets the allocator's delay only meanwhile, though the start fails", async () => {
    expect([await withPageReuse(delay), await delay()]).to.deep.equal(["100", undefined]);
    await failureOf(withPageReuse(() => Promise.reject(new Error("no simulator"))));
    expect(await delay()).to.equal(undefined);
  });

  it("keeps a delay that the user has set", async () => {
    process.env.MIMALLOC_PURGE_DELAY = "0";
    expect([await withPageReuse(delay), await delay()]).to.deep.equal(["0", "0"]);
  });
});
