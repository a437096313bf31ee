const { expect } = require("chai");
const hre = require("hardhat");
const { installMocks } = require("../../dist/mocks/install/install");
const { chainTime, rpc } = require("../support/chain");
const {
  CALLERS,
  outcomesOf,
  resetWithCallers,
  runCalls,
  sendCalls,
  task,
  trivial,
} = require("../support/task-manager");

const { ethers } = hre;
const { mocks } = hre.cofhe;

describe("the task manager", () => {
  let taskManager;
  const seven = trivial(4, 7);

  beforeEach(async () => {
    await resetWithCallers();
    taskManager = await mocks.getMockTaskManager();
  });

  describe("refusals", () => {
    it("keeps its settings to the first account", async () => {
      const stranger = taskManager.connect((await ethers.getSigners())[1]);
      for (const [method, ...args] of [
        ["setVerifierSigner", ethers.ZeroAddress],
        ["setDecryptResultSigner", ethers.ZeroAddress],
        ["setSecurityZones", 0, 1],
        ["setSecurityZoneMin", 0],
        ["setSecurityZoneMax", 1],
        ["enable"],
        ["disable"],
      ]) {
        await expect(stranger[method](...args)).to.be.revertedWithCofheError("OwnableUnauthorizedAccount");
      }
    });

    it("refuses a plaintext that does not fit its handle", async () => {
      await expect(taskManager.MOCK_setInEuintKey(0xab0200, 256)).to.be.revertedWithCofheError("PlaintextOutOfRange");
      expect(await taskManager.inMockStorage(0xab0200)).to.equal(false);
    });

    it("refuses ids that compute nothing", async () => {
      const outcomes = await runCalls(
        [0, 3, 5, 31, 255].map((id) => ({ fn: "createTask", args: [4, id, [1, 1], []] })),
      );
      expect(outcomes.map(({ error }) => error)).to.deep.equal(Array(5).fill("UnsupportedOperation"));
    });

    it("does not compute on an input whose value it was never given", async () => {
      await taskManager.setVerifierSigner(ethers.ZeroAddress);
      const [verified, used] = await runCalls([
        { fn: "verifyInput", args: [[0xabcdef, 0, 4, "0x"], CALLERS.A] },
        task("not", 4, [0xab0400n]),
      ]);
      expect([BigInt(verified.data), used.error]).to.deep.equal([0xab0400n, "InputNotInMockStorage"]);
    });
  });

  it("stops operations and results while it is disabled, after a call's other faults, and nothing else", async () => {
    await runCalls([seven, { fn: "allow", args: [seven.handle, CALLERS.A] }]);
    await taskManager.setDecryptResultSigner(ethers.ZeroAddress);
    await taskManager.setVerifierSigner(ethers.ZeroAddress);
    const stopped = [
      seven,
      task("add", 4, [seven.handle, seven.handle]),
      task("shl", 4, [seven.handle, seven.handle]),
      { fn: "createRandomTask", args: [4, 1, 0] },
      { fn: "createDecryptTask", args: [seven.handle, CALLERS.A] },
      { fn: "publishDecryptResult", args: [seven.handle, 7, "0x"] },
      { fn: "publishDecryptResultBatch", args: [[], [], []] },
    ];
    const others = [
      { ...task("not", 4, [seven.handle]), from: "B" },
      { fn: "allow", args: [seven.handle, CALLERS.C] },
      { fn: "batchVerifyInputs", args: [[[0xabcdef, 0, 4]], CALLERS.A, "0x"] },
    ];
    const state = async () => [
      await taskManager.isEnabled(),
      ...(await runCalls([...stopped, ...others])).map(({ error }) => error ?? "ok"),
    ];
    const enabled = [true, ...stopped.map(() => "ok"), "ACLNotAllowed", "ok", "ok"];
    expect(await state()).to.deep.equal(enabled);
    await taskManager.disable();
    expect(await state()).to.deep.equal([
      false,
      ...stopped.map(() => "CofheIsUnavailable"),
      "ACLNotAllowed",
      "ok",
      "ok",
    ]);

    // The two switches share a byte.
    await taskManager.enableAccessList();
    expect((await runCalls([seven, stopped[3]])).map(({ error }) => error)).to.deep.equal([
      "NotOnAccessList",
      "CofheIsUnavailable",
    ]);
    await taskManager.enable();
    expect(await taskManager.accessListEnabled()).to.equal(true);
    await taskManager.disableAccessList();
    expect(await state()).to.deep.equal(enabled);
  });

  it("ends a transient grant with its transaction, though the next one shares the block", async () => {
    await rpc("evm_setAutomine", false);
    const use = task("not", 4, [seven.handle]);
    const sent = [await sendCalls([seven, use], 1e6), await sendCalls([use], 1e6)];
    await rpc("evm_mine");
    await rpc("evm_setAutomine", true);
    expect((await ethers.provider.getBlock("latest")).transactions).to.have.length(2);
    expect((await outcomesOf(sent[0]))[1].ok).to.equal(true);
    expect((await outcomesOf(sent[1]))[0].error).to.equal("ACLNotAllowed");
  });

  it("shows each kind of grant through the ACL", async () => {
    const [kept, shared] = [trivial(4, 1), trivial(4, 2)];
    await runCalls([
      kept,
      shared,
      { fn: "allow", args: [kept.handle, CALLERS.B] },
      { fn: "allowGlobal", args: [shared.handle] },
    ]);
    const acl = await mocks.getMockACL();
    const grants = ({ handle }) =>
      Promise.all([
        acl.allowedTransient(handle, CALLERS.B),
        acl.persistAllowed(handle, CALLERS.B),
        acl.globalAllowed(handle),
        acl.isAllowed(handle, CALLERS.A),
      ]);
    expect(await grants(kept)).to.deep.equal([false, true, false, false]);
    expect(await grants(shared)).to.deep.equal([false, false, true, true]);
  });

  it("serves the zones that are set, and keeps them apart", async () => {
    await taskManager.setSecurityZones(0, 2);
    const far = trivial(4, 7, 2);
    const double = task("add", 4, [far.handle, far.handle], [], 2);
    const outcomes = await runCalls([seven, far, double, task("add", 4, [seven.handle, far.handle]), trivial(4, 7, 3)]);
    expect(outcomes.map(({ error }) => error)).to.deep.equal([
      undefined,
      undefined,
      undefined,
      "InvalidTypeOrSecurityZone",
      "InvalidSecurityZone",
    ]);
    await mocks.expectPlaintext(double.handle, 14n);
  });

  it("moves either end of its zones, but not past the other", async () => {
    await expect(taskManager.setSecurityZoneMin(1))
      .to.be.revertedWithCofheError("InvalidSecurityZone")
      .withArgs(1, 0, 0);
    await taskManager.setSecurityZoneMax(2);
    await taskManager.setSecurityZoneMin(1);
    await expect(taskManager.setSecurityZoneMax(0))
      .to.be.revertedWithCofheError("InvalidSecurityZone")
      .withArgs(0, 1, 2);
    const outcomes = await runCalls([0, 1, 2, 3].map((zone) => trivial(4, 7, zone)));
    expect([outcomes.map(({ ok }) => ok), await taskManager.isInitialized()]).to.deep.equal([
      [false, true, true, false],
      true,
    ]);
  });

  describe("random values", () => {
    const random = (type, seed, from) => ({ from, fn: "createRandomTask", args: [type, seed, 0] });

    it("derives the handle from seed and caller", async () => {
      const [{ data, events }, again, other] = await runCalls([random(5, 9), random(5, 9), random(5, 9, "B")]);
      const hash = ethers.solidityPackedKeccak256(["uint256", "uint256", "uint8"], [9, CALLERS.A, 27]);
      expect(data).to.equal(`${hash.slice(0, -4)}0500`);
      expect(events).to.deep.equal([["TaskCreated", ethers.toQuantity(data), "random", "0x9", "0x0", "0xaaaa"]]);
      expect(again.data).to.equal(data);
      expect(other.data).not.to.equal(data);
    });

    it("draws afresh for a zero seed, within the type", async () => {
      const draws = await runCalls([...Array(20).fill(random(6, 0)), ...Array(20).fill(random(2, 0))]);
      const values = await Promise.all(draws.map(({ data }) => mocks.getPlaintext(data)));
      expect(new Set(values.slice(0, 20)).size).to.equal(20);
      expect(values.slice(20).every((value) => value < 256n)).to.equal(true);
    });

    it("lets its caller compute on a draw", async () => {
      const [{ data }] = await runCalls([random(2, 5)]);
      const inverse = task("not", 2, [BigInt(data)]);
      await runCalls([random(2, 5), inverse]);
      await mocks.expectPlaintext(inverse.handle, 255n - (await mocks.getPlaintext(data)));
    });
  });

  describe("decryption on chain", () => {
    const request = [seven, { fn: "createDecryptTask", args: [seven.handle, CALLERS.A] }];
    const read = async () => [...(await taskManager.getDecryptResultSafe(seven.handle))];

    it("takes 1 to 10 seconds", async () => {
      const delays = [];
      const start = (await chainTime()) + 100;
      for (let offset = 0; offset < 10; offset++) {
        const snapshot = await rpc("evm_snapshot");
        await rpc("evm_setNextBlockTimestamp", start + offset);
        await runCalls(request);
        let delay = 0;
        while (!(await read())[1] && delay < 20) await rpc("evm_mine", start + offset + ++delay);
        expect(await taskManager.getDecryptResult(seven.handle)).to.equal(7n);
        delays.push(delay);
        await rpc("evm_revert", snapshot);
      }
      expect(delays).to.have.members([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    });

    it("is never ready in the transaction that asked, even with no delay", async () => {
      await installMocks(hre.network.provider, { ...hre.config.cofhe, decryptDelay: 0 });
      const reading = { fn: "getDecryptResult", args: [seven.handle] };
      expect((await runCalls([...request, reading]))[2].error).to.equal("DecryptionResultNotReady");
      expect(BigInt((await runCalls([...request, reading]))[2].data)).to.equal(7n);
    });

    it("is not put off by asking again", async () => {
      await runCalls(request);
      await rpc("evm_increaseTime", 10);
      await runCalls(request);
      expect(await read()).to.deep.equal([7n, true]);
    });

    it("takes any result once the signer is zero", async () => {
      await taskManager.setDecryptResultSigner(ethers.ZeroAddress);
      await taskManager.publishDecryptResult(seven.handle, 8, "0x");
      expect(await read()).to.deep.equal([8n, true]);
    });
  });
});
