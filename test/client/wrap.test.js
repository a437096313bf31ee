const { expect } = require("chai");
const hre = require("hardhat");
const { createClient, Encryptable, extractEncryptableValues } = require("hardhat-cofhe/client");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { ethers } = hre;

describe("client.wrap", () => {
  let vault, ledger, alice, bob, signers;
  beforeEach(async () => ({ vault, ledger, alice, bob, signers } = await freshChain("Vault", "Ledger")));

  it("refuses bad arguments by their path, and sends nothing", async () => {
    const [wrapped, block] = [alice.wrap(vault), await rpc("eth_blockNumber")];
    for (const [action, message] of [
      [() => wrapped.put(-1), "put.value is -1"],
      [() => wrapped.put(bob, 2n ** 32n), "put.value is 4294967296"],
      [() => wrapped.put(Encryptable.uint8(1)), "put.value takes euint32, and got euint8"],
      [() => wrapped.order([{ note: "", amount: 1, to: "bob" }]), 'order.orders[0].to is "bob"'],
      [() => wrapped.order([{ note: "", to: bob }]), "order.orders[0].amount is undefined"],
      [() => wrapped.order(Array(10).fill(["", 1, bob])), "order.orders[9].amount brings this call to 2080 bits"],
      [() => wrapped.order(), "wrong count of arguments: order takes 1 (Vault.Order[] orders), and got 0"],
      [() => wrapped.put("text"), "none of the overloads of put fits"],
    ]) {
      expect((await failureOf(action)).message).to.include(message);
    }
    expect(await rpc("eth_blockNumber")).to.equal(block);
  });

  it("sends as its account and unseals what views give", async () => {
    await alice.wrap(ledger).transfer(bob, 5n);
    await bob.wrap(ledger).transfer(alice, 2n);
    expect(await bob.wrap(ledger).balanceOf(bob)).to.equal(3n);
    expect((await failureOf(bob.wrap(ledger).balanceOf(alice))).code).to.equal("NotAllowed");
  });

  it("chooses among overloads, and passes overrides on", async () => {
    await expect(alice.wrap(vault).put(5n, { value: 9 })).to.changeEtherBalance(vault, 9);
    const block = await ethers.provider.getBlockNumber();
    await bob.wrap(vault).put(alice, 6);
    await bob.wrap(vault).put(await vault.holdingOf(alice));
    expect(await bob.wrap(vault).holdingOf(bob)).to.equal(6n);
    expect(await alice.wrap(vault).holdingOf(alice, { blockTag: block })).to.equal(5n);
    await bob.wrap(vault)["put((uint256,uint8,uint8,bytes))"](await bob.encrypt(Encryptable.uint32(7)));
    expect(await bob.wrap(vault).holdingOf.staticCall(bob)).to.equal(7n);
    expect(await bob.wrap(vault).put.estimateGas(8)).to.be.greaterThan(50_000);
  });

  it("goes through arrays of structs both ways", async () => {
    await alice.wrap(vault).order([{ note: "permission", amount: 1n, to: bob }, ["b", "2", vault]]);
    const { list, count } = await alice.wrap(vault).entries();
    expect([count, list[0].amount, list.toArray(true)]).to.deep.equal([
      2n,
      1n,
      [
        ["permission", 1n, bob.address],
        ["b", 2n, vault.target],
      ],
    ]);
  });

  it("reads uninitialised handles as zeros, and leaves plain words alone", async () => {
    const wrapped = bob.wrap(vault);
    expect(await Promise.all([wrapped.small(), wrapped.flag(), wrapped.account(), wrapped.plain()])).to.deep.equal([
      0n,
      false,
      ethers.ZeroAddress,
      ethers.id("plain"),
    ]);
  });

  it('fills in "permission"', async () => {
    await alice.wrap(vault).put(1);
    const mayRead = (client) => client.wrap(vault).mayRead("permission", vault.holdingOf(alice));
    expect([await mayRead(alice), await mayRead(bob)]).to.deep.equal([true, false]);
  });

  it("stays wrapped when attached or wrapped again, and is not connected to another account", async () => {
    expect(await alice.wrap(ledger).attach(ledger.target).balanceOf(alice)).to.equal(10n ** 15n);
    expect(await bob.wrap(alice.wrap(ledger)).balanceOf(bob)).to.equal(0n);
    expect(() => alice.wrap(ledger).connect(signers[1])).to.throw("otherClient.wrap(contract)");
  });

  it("refuses a factory, and an ABI that cannot mark encrypted values", async () => {
    const factory = await ethers.getContractFactory("Ledger");
    expect(() => alice.wrap(factory)).to.throw("takes an ethers or viem contract");
    expect(() => alice.wrap(vault, vault.interface.fragments)).to.throw("no internalType");
    expect(() => extractEncryptableValues(JSON.parse(vault.interface.formatJson()), "order", [[]])).to.throw(
      "no internalType",
    );
  });

  it("finds the ABI behind a proxy", async () => {
    const proxy = ethers.toBeHex(0xfeed, 20);
    await rpc("hardhat_setCode", proxy, `0x363d3d373d3d3d363d73${vault.target.slice(2)}5af43d82803e903d91602b57fd5bf3`);
    const wrapped = alice.wrap(vault.attach(proxy));
    await wrapped.put(4);
    expect([wrapped.target, await wrapped.holdingOf(alice)]).to.deep.equal([proxy, 4n]);
  });

  it("asks for the ABI where there are no artifacts", async () => {
    const client = await createClient(signers[0]);
    expect((await failureOf(() => client.wrap(ledger))).message).to.include("wrap(contract, abi)");
    expect(await client.wrap(ledger, (await hre.artifacts.readArtifact("Ledger")).abi).balanceOf(client)).to.equal(
      10n ** 15n,
    );
  });
});
