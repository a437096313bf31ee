const { expect } = require("chai");
const fc = require("fast-check");
const hre = require("hardhat");
const { rpc } = require("../support/chain");
const { CALLERS, OP, resetWithCallers, runCalls, trivial } = require("../support/task-manager");

describe("the quick test for a usual call", () => {
  it("gives the full rules' outcome and value for any call, faulty ones included", async () => {
    await resetWithCallers();
    const fresh = [trivial(0, 1), trivial(0, 0), trivial(4, 3), trivial(4, 2 ** 32 - 1), trivial(5, 3)];
    const [kept, shared, foreign] = [trivial(4, 10), trivial(4, 11), trivial(4, 12)];
    await runCalls([
      kept,
      shared,
      foreign,
      { fn: "allow", args: [kept.handle, CALLERS.A] },
      { fn: "allowGlobal", args: [shared.handle] },
    ]);

    const handle = fc.constantFrom(
      0n,
      ...[...fresh, fresh[2], fresh[3], kept, shared, foreign].map((call) => call.handle),
    );
    const type = fc.constantFrom(4, 4, 4, 4, 5, 0, 0, 1, 7, 255);
    const anyOperation = fc.constantFrom(...Object.values(OP), 0, 27, 255);
    const word = fc.constantFrom(0n, 4n, 5n, 2n ** 32n);
    const noExtras = fc.constant([]);
    const args = fc.oneof(
      fc.tuple(type, anyOperation, fc.array(handle, { maxLength: 4 }), fc.array(word, { maxLength: 3 })),
      { weight: 4, arbitrary: fc.tuple(type, anyOperation, fc.tuple(handle, handle), noExtras) },
      fc.tuple(type, fc.constantFrom(OP.cast, OP.not), fc.tuple(handle), fc.array(word, { maxLength: 1 })),
      fc.tuple(
        type,
        fc.constant(OP.select),
        fc.tuple(fc.oneof(handle, fc.constantFrom(fresh[0].handle, fresh[1].handle)), handle, handle),
        noExtras,
      ),
      fc.tuple(
        type,
        fc.constant(OP.trivialEncrypt),
        noExtras,
        fc.tuple(word, word, fc.constantFrom(0n, 0n, 1n << 32n)),
      ),
    );
    const calls = fc.sample(args, { seed: 7, numRuns: 600 }).map((each) => ({ fn: "createTask", args: each }));

    const outcomes = async (underFullRules) => {
      const snapshot = await rpc("evm_snapshot");
      const taskManager = await hre.cofhe.mocks.getMockTaskManager();
      await taskManager.addToAccessList([CALLERS.A]);
      if (underFullRules) await taskManager.enableAccessList();
      const all = [];
      for (let start = 0; start < calls.length; start += 100)
        all.push(...(await runCalls([...fresh, ...calls.slice(start, start + 100)])));
      const results = await Promise.all(
        all.map(async ({ ok, data, events }) => [data, events, ok && (await hre.cofhe.mocks.getPlaintext(data))]),
      );
      await rpc("evm_revert", snapshot);
      return results;
    };
    const quick = await outcomes(false);
    expect(quick.filter(([, , value]) => value !== false).length).to.be.within(100, 500);
    for (const [index, full] of (await outcomes(true)).entries())
      expect(quick[index], `call ${index}`).to.deep.equal(full);
  });
});
