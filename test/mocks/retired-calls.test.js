const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { toPermission } = require("hardhat-cofhe/client");
const { installMocks } = require("../../dist/mocks/install/install");
const { freshChain } = require("../support/chain");
const { explanationOf } = require("../support/explanation");
const { failureOf } = require("../support/output");

describe('retiredCalls: "revert"', () => {
  let box, vault, mistakes, alice, bob, older;

  beforeEach(async () => {
    ({ box, vault, mistakes, alice, bob } = await freshChain("Box", "Vault", "Mistakes"));
    await alice.wrap(box).set(5n);
    await alice.unseal(box.value());
    older = alice.permits.active();
    await installMocks(hre.network.provider, { ...hre.config.cofhe, retiredCalls: "revert" });
  });

  it("refuses each of the four, and says what to write", async () => {
    await mistakes.store(1);
    for (const [action, what, fix] of [
      [
        async () => mistakes.storeInput(await alice.encrypt(Encryptable.uint32(1))),
        "verifyInput",
        "FHE.asEuint32(value, proof)",
      ],
      [() => mistakes.requestDecryption(), "FHE.decrypt", "FHE.publishDecryptResult"],
      [async () => vault.mayRead(toPermission(older), await box.value()), "Permission", "Take an ACP"],
    ]) {
      const lines = await explanationOf(action);
      expect(lines[0]).to.equal(`RetiredCall(what: "${what}")`);
      expect(lines.at(-1)).to.include(fix);
    }
    const taskManager = await hre.cofhe.mocks.getMockTaskManager();
    const small = await alice.encrypt(Encryptable.uint8(1));
    for (const args of [
      [8, 26, [], [1, 8, 0]],
      [8, 2, [small.ctHash], [8]],
    ])
      await expect(taskManager.createTask(...args))
        .to.be.revertedWithCofheError("UnsupportedType")
        .withArgs(8);
    expect((await failureOf(alice.unseal(box.value(), { permit: older }))).message).to.match(
      /^RetiredCall: .*only ACPs/,
    );
  });

  it("leaves today's protocol working, with ACPs in the place of the client's permits", async () => {
    await alice.wrap(box).set(6n);
    expect([await alice.wrap(box).value(), alice.permits.active().scope]).to.deep.equal([6n, 0]);
    await bob.permits.import(alice.permits.export(await alice.permits.create({ recipient: bob })));
    expect(await bob.wrap(box).value()).to.equal(6n);
  });
});
