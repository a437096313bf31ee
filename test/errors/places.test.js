const { expect } = require("chai");
const hre = require("hardhat");
const fs = require("node:fs");
const { freshChain, rpc } = require("../support/chain");
const { explanationOf } = require("../support/explanation");
const { failureOf } = require("../support/output");

const { ethers } = hre;

/** A line of this function's body in Indirect.sol. */
function lineOf(name, number = 1) {
  const lines = fs.readFileSync(require.resolve("../solidity/Indirect.sol"), "utf8").split("\n");
  return `test/solidity/Indirect.sol:${lines.findIndex((line) => line.includes(`function ${name}(`)) + 1 + number}`;
}

describe("advice that names the place", () => {
  let keeper, router, alice, bob, carol;
  const messageOf = async (action) => (await failureOf(action)).message;

  beforeEach(async () => ({ keeper, router, alice, bob, carol } = await freshChain("Keeper", "Router")));

  it("for a user who was never granted, and for another account", async () => {
    await keeper.keepToItself(3);
    const place = `In Keeper.keepToItself (${lineOf("keepToItself")}), call`;
    expect(await messageOf(alice.unseal(keeper.kept())))
      .to.include(`${place} FHE.allowSender(value)`)
      .and.to.include("FHE.allowPublic(value)");
    expect(await messageOf(bob.wrap(keeper).kept()))
      .to.include(`${place} FHE.allow(value, account), with that account's address from an argument or a variable`)
      .and.not.to.include("allowSender");
  });

  it("naming the reader by the argument or the variable that holds its address", async () => {
    const cashier = await ethers.deployContract("Cashier", [carol.address]);
    await cashier.payTo(bob.address, 3);
    for (const [reader, role] of [
      [bob, "payee"],
      [carol, "auditor"],
    ])
      expect(await messageOf(reader.unseal(cashier.paid()))).to.include(`call FHE.allow(value, ${role}).`);
  });

  it("with no argument's name in the call, where the line is a helper's", async () => {
    const cashier = await ethers.deployContract("Cashier", [carol.address]);
    await cashier.payThroughHelper(bob.address, 3);
    expect(await messageOf(bob.unseal(cashier.paid()))).to.include(
      `(${lineOf("_book")}), call FHE.allow(value, account) for its argument \`payee\`, by the name that _book has`,
    );
    expect(await messageOf(carol.unseal(cashier.paid()))).to.include("call FHE.allow(value, auditor).");
  });

  it("through a router, without advising the allowSender that is there", async () => {
    await router.route(keeper, 4);
    expect(await messageOf(alice.unseal(keeper.kept())))
      .to.include(
        `reached Keeper.keepForCaller through Router (${router.target}), so msg.sender there is that contract, which did get a grant`,
      )
      .and.to.include(`(${lineOf("keepForCaller", 2)}) call FHE.allow(value, user)`)
      .and.not.to.include("allowSender");
  });

  it("for a value that should be public, even to a caller who has a grant", async () => {
    await keeper.keepForCaller(5);
    expect((await alice.decryptForTx(keeper.kept())).decryptedValue).to.equal(5n);
    const stranger = await hre.cofhe.client();
    expect(await messageOf(stranger.decryptForTx(keeper.kept(), { permit: null }))).to.match(
      /^NotAllowed: .* is not public.*In Keeper\.keepForCaller .*FHE\.allowPublic\(value\)/,
    );
    expect(stranger.permits.list()).to.deep.equal([]);
  });

  const clone = async () => {
    const address = ethers.toBeHex(0xc10e, 20);
    await rpc(
      "hardhat_setCode",
      address,
      `0x363d3d373d3d3d363d73${keeper.target.slice(2)}5af43d82803e903d91602b57fd5bf3`,
    );
    return address;
  };
  for (const [kind, deploy] of Object.entries({
    "an ERC-1967 proxy": () => ethers.deployContract("SomeProxy", [keeper, true]),
    "a proxy of its own kind": () => ethers.deployContract("SomeProxy", [keeper, false]),
    "a clone": clone,
  })) {
    it(`behind ${kind}`, async () => {
      const proxied = await ethers.getContractAt("Keeper", await deploy());
      await proxied.keepForCaller(6);
      expect((await explanationOf(() => proxied.double())).slice(-2)).to.deep.equal([
        "Fix:    In Keeper.keepForCaller, call FHE.allowThis(value) on the value that you store.",
        `At:     ${lineOf("keepForCaller")}`,
      ]);
    });
  }

  it("for an operation under a view, and for no other silent revert", async () => {
    await keeper.keepToItself(7);
    const [title, cause, fix] = await explanationOf(() => router.peek(keeper));
    expect(title).to.equal("an FHE operation in a view");
    expect(cause).to.include(`Keeper (${keeper.target}) called the task manager's add under a view`);
    expect(fix).to.include("Remove view");
    expect(await messageOf(router.failSilently())).not.to.include("CoFHE");
  });
});
