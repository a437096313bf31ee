const { expect } = require("chai");
const hre = require("hardhat");
const { freshChain } = require("../support/chain");

const { ethers } = hre;
const ROLE = ethers.id("ACCESS_LIST_MANAGER_ROLE");

// Read from FHE.sol of cofhe-contracts 1.0.2.
const CALLS_OF_1_0_2 = [
  "addToAccessList(address[])",
  "allow(uint256,address)",
  "allowGlobal(uint256)",
  "allowTransient(uint256,address)",
  "batchVerifyInputs((uint256,uint8,uint8)[],address,bytes)",
  "createRandomTask(uint8,uint256,int32)",
  "createTask(uint8,uint8,uint256[],uint256[])",
  "getDecryptResult(uint256)",
  "getDecryptResultSafe(uint256)",
  "isAllowed(uint256,address)",
  "isPubliclyAllowed(uint256)",
  "publishDecryptResult(uint256,uint256,bytes)",
  "publishDecryptResultBatch(uint256[],uint256[],bytes[])",
  "receiveCtHash(uint256,address)",
  "removeFromAccessList(address[])",
  "shareCtHash(uint256,address)",
  "verifyDecryptResult(uint256,uint256,bytes)",
  "verifyDecryptResultBatch(uint256[],uint256[],bytes[])",
  "verifyDecryptResultBatchSafe(uint256[],uint256[],bytes[])",
  "verifyDecryptResultSafe(uint256,uint256,bytes)",
];

describe("the role that keeps the access list", () => {
  let taskManager, keeper, owner, stranger;

  beforeEach(async () => {
    ({ listkeeper: keeper } = await freshChain("ListKeeper"));
    [owner, stranger] = await ethers.getSigners();
    taskManager = await hre.cofhe.mocks.getMockTaskManager();
  });

  const refusalOf = (call) =>
    call.then(
      () => expect.fail("it did not revert"),
      (error) => error,
    );
  const eventsOf = async (sent) =>
    (await (await sent).wait()).logs
      .map((log) => taskManager.interface.parseLog(log))
      .map(({ name, args }) => [name, ...args]);

  it("is lacking at first, with the network's revert data and advice", async () => {
    const data = ethers.concat(["0xe2517d3f", ethers.zeroPadValue(keeper.target, 32), ROLE]);
    for (const method of ["add", "remove"]) {
      const refusal = await refusalOf(keeper[method]([stranger]));
      expect(refusal.data).to.equal(data);
      expect(refusal.message).to.match(/Fix: +Call grantRole\(neededRole, account\)/);
    }
  });

  it("lets a contract list and unlist others through FHE.sol, until it is revoked", async () => {
    await taskManager.enableAccessList();
    expect(await taskManager.ACCESS_LIST_MANAGER_ROLE()).to.equal(ROLE);
    expect(await eventsOf(taskManager.grantRole(ROLE, keeper))).to.deep.equal([
      ["RoleGranted", ROLE, keeper.target, owner.address],
    ]);
    expect(await eventsOf(taskManager.grantRole(ROLE, keeper))).to.deep.equal([]);
    expect(await taskManager.hasRole(ROLE, keeper)).to.equal(true);
    await expect(keeper.compute()).to.be.revertedWithCofheError("NotOnAccessList");

    expect(await eventsOf(keeper.add([keeper]))).to.deep.equal([["AccessGranted", keeper.target]]);
    await keeper.compute();
    expect(await eventsOf(keeper.remove([keeper]))).to.deep.equal([["AccessRevoked", keeper.target]]);
    await expect(keeper.compute()).to.be.revertedWithCofheError("NotOnAccessList");
    await expect(keeper.add([ethers.ZeroAddress])).to.be.revertedWithCofheError("InvalidAddress");

    expect(await eventsOf(taskManager.revokeRole(ROLE, keeper))).to.deep.equal([
      ["RoleRevoked", ROLE, keeper.target, owner.address],
    ]);
    expect(await taskManager.hasRole(ROLE, keeper)).to.equal(false);
    await expect(keeper.add([keeper])).to.be.revertedWithCofheError("AccessControlUnauthorizedAccount");
  });

  it("lets its holder switch the list, and change nothing else", async () => {
    const holder = taskManager.connect(stranger);
    await taskManager.grantRole(ROLE, stranger);
    await holder.enableAccessList();
    expect(await taskManager.accessListEnabled()).to.equal(true);
    await holder.disableAccessList();
    expect(await taskManager.accessListEnabled()).to.equal(false);
    for (const [method, ...args] of [["disable"], ["grantRole", ROLE, keeper], ["revokeRole", ROLE, stranger]])
      await expect(holder[method](...args)).to.be.revertedWithCofheError("OwnableUnauthorizedAccount");
  });

  it("is the only one that can be given, while the first account has them all", async () => {
    const pauser = ethers.id("PAUSER_ROLE");
    await expect(taskManager.grantRole(pauser, stranger)).to.be.revertedWithCofheError("UnsupportedRole");
    await taskManager.grantRole(ROLE, stranger);
    const held = [owner, stranger].flatMap((account) =>
      [ROLE, pauser].map((role) => taskManager.hasRole(role, account)),
    );
    expect(await Promise.all(held)).to.deep.equal([true, true, true, false]);
  });

  it("completes the calls that cofhe-contracts 1.0.2 makes", async () => {
    const isUnknown = async (signature) => {
      const data = ethers.id(signature).slice(0, 10) + "00".repeat(128);
      const answer = await owner.call({ to: taskManager, data }).catch((error) => error.data);
      return answer.startsWith(taskManager.interface.getError("UnknownFunction").selector);
    };
    const unknown = [];
    for (const signature of [...CALLS_OF_1_0_2, "absent()"]) if (await isUnknown(signature)) unknown.push(signature);
    expect(unknown).to.deep.equal(["absent()"]);
  });
});
