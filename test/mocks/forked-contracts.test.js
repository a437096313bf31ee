const { expect } = require("chai");
const hre = require("hardhat");
const { createProvider } = require("hardhat/internal/core/providers/construction");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { callMock } = require("../../dist/mocks/calls");
const { installMocks } = require("../../dist/mocks/install/install");
const { BEFORE_FORK, setUpLiveCofhe } = require("../support/forked-network");

// The slow suite does the same through real forks.
describe("the CoFHE that the mocks replace", () => {
  const { granted, revealed, holder, value } = BEFORE_FORK;

  for (const elsewhere of [false, true]) {
    it(`keeps its grants and results, with its task manager ${elsewhere ? "elsewhere" : "at the fixed address"}`, async () => {
      const provider = await createProvider(hre.config, "hardhat");
      await setUpLiveCofhe(provider, { elsewhere });
      const ask = async (method, ...args) => [...(await callMock(provider, "MockTaskManager", method, ...args))];

      // The second time, it must not take the mocks for the forked chain's own.
      for (let times = 0; times < 2; times++) {
        await installMocks(provider, hre.config.cofhe);
        expect([...(await callMock(provider, "MockCoFHEAddressBook", "getTm", 1))]).to.deep.equal([
          TASK_MANAGER_ADDRESS,
        ]);
        expect([
          await ask("isAllowed", granted, holder),
          await ask("isAllowed", granted, TASK_MANAGER_ADDRESS),
          await ask("isPubliclyAllowed", revealed),
        ]).to.deep.equal([[true], [false], [true]]);
        expect([await ask("getDecryptResultSafe", revealed), await ask("getDecryptResultSafe", granted)]).to.deep.equal(
          [
            [value, true],
            [0n, false],
          ],
        );
      }
    });
  }
});
