const { expect } = require("chai");
const hre = require("hardhat");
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

  it("leaves ethers' other refusals as they are", async () => {
    const { box } = await freshChain("Box");
    const plain = new hre.ethers.Contract(box.target, ["function f(bytes32 id, uint8 count)"], box.runner);
    expect((await failureOf(plain.f(9001n, 1))).code).to.equal("INVALID_ARGUMENT");
    expect((await failureOf(box.set())).code).to.equal("UNSUPPORTED_OPERATION");
  });
});
