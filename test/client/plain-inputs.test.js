const { expect } = require("chai");
const hre = require("hardhat");
const { createClient, Encryptable } = require("hardhat-cofhe/client");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

describe("a plain value in an input's place, on a contract that is not wrapped", () => {
  it("is told to wrap, for each shape of input", async () => {
    const { tally, box, vault, bob } = await freshChain("Tally", "Box", "Vault");
    for (const [send, parameter, method] of [
      [() => tally.set(9001), "value", "set"],
      [() => tally.set.staticCall(9001n, { gasLimit: 1e6 }), "value", "set"],
      [() => vault.order([{ note: "rent", amount: 9001n, to: bob.address }]), "amount", "order"],
      [() => box.set(9001n), "amount", "set"],
      [() => box.set(9001n, "0x"), "amount", "set"],
      [() => box.setSum([9001n], "0x"), "amounts", "setSum"],
      [() => box.setItems([{ amount: 9001n, note: "" }]), "amount", "setItems"],
    ]) {
      const { code, message } = await failureOf(send);
      expect(code).to.equal("InvalidValue");
      expect(message).to.include(`"${parameter}" of ${method} takes`).and.to.include("plain value 9001.");
      expect(message).to.include(`.wrap(contract).${method}(`);
    }
  });

  it("is told to mark it, with a second copy of ethers whose ParamType the client was given", async () => {
    const other = await import("ethers");
    expect(other.Interface).not.to.equal(hre.ethers.Interface);
    const { tally, box, vault, signers } = await freshChain("Tally", "Box", "Vault");
    const through = (contract) => new other.Contract(contract.target, contract.interface.formatJson(), signers[0]);
    const client = await createClient(signers[0], { parameterClass: other.ParamType });
    const amount = await client.encrypt(4321n);
    for (const [send, parameter] of [
      [() => through(tally).set(amount), "value"],
      [() => through(vault).order([{ note: "rent", amount, to: client.address }]), "amount"],
      [() => through(box).setSum([amount], "0x", "0x"), "amounts"],
    ]) {
      const { code, message } = await failureOf(send);
      expect(code).to.equal("InvalidValue");
      expect(message).to.include(`"${parameter}" takes`).and.to.include("write Encryptable.uint32(4321n)");
    }
    expect((await failureOf(through(tally).set(4322n))).message).to.include("invalid tuple value");
    await through(tally).set(await client.encrypt(Encryptable.uint32(amount)));
    await hre.cofhe.mocks.expectPlaintext(tally.count(), amount);

    const { message } = await failureOf(createClient(signers[0], { parameterClass: other.Interface }));
    expect(message).to.include("parameterClass").and.to.include("ParamType");
  });

  it("leaves ethers' other refusals as they are", async () => {
    const { box } = await freshChain("Box");
    const plain = new hre.ethers.Contract(box.target, ["function f(bytes32 id, uint8 count)"], box.runner);
    expect((await failureOf(plain.f(9001n, 1))).code).to.equal("INVALID_ARGUMENT");
    expect((await failureOf(box.set())).code).to.equal("UNSUPPORTED_OPERATION");
  });
});
