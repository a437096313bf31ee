// A user's passing tests of the contracts in test/solidity/check. They run under cofhe:check.
const { loadFixture, mine } = require("@nomicfoundation/hardhat-network-helpers");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");

const deploy = (name, ...args) => hre.ethers.deployContract(name, ...args);
const rpc = (method, ...params) => hre.network.provider.send(method, params);

async function input(signer, type, value) {
  const [encrypted] = await (await hre.cofhe.client(signer)).encrypt([Encryptable[type](value)]);
  return encrypted;
}

describe("cases", () => {
  let alice, bob, early;
  before(async () => {
    [alice, bob] = await hre.ethers.getSigners();
    early = await deploy("Newborn", [72]);
  });

  it("builds", async () => {
    await early.second();
    await (await deploy("Nursery")).make();
  });

  for (const title of ["records an invoice", "records <b>another</b> & </script>"]) {
    it(title, async () => {
      await (await deploy("Invoice")).record(await input(alice, "uint32", 8), await input(alice, "uint32", 25));
    });
  }

  it("puts a handle", async () => {
    const locker = await deploy("Locker");
    await locker.put(await input(alice, "uint64", 731));
    await locker.connect(bob).putHandle(await locker.held(alice));
  });

  it("charges", async () => {
    const till = await deploy("Till");
    await till.fund(await input(alice, "uint64", 900));
    await till.connect(bob).charge(await deploy("Echo"));
  });

  it("bids", async () => void (await (await deploy("Bids")).bid(await input(alice, "uint64", 40))));

  it("takes a third", async () => {
    const shares = await deploy("Shares");
    for (const amount of [300n, 6n * 10n ** 16n]) await shares.third(await input(alice, "uint64", amount));
  });

  it("locks", async () => void (await (await deploy("Escrow")).lock(await input(alice, "uint64", 10))));

  it("goes through a proxy", async () => {
    const implementation = await deploy("Implementation");
    const start = implementation.interface.encodeFunctionData("secret");
    const proxy = implementation.attach(await deploy("Front", [implementation, start]));
    await proxy.set(await input(alice, "uint32", 5));
    await proxy.connect(bob).show(await proxy.secret());
  });

  async function layouts() {
    const contract = await deploy("Layouts", { libraries: { LinkedBook: await deploy("LinkedBook") } });
    await contract.hide(await input(alice, "uint32", 3_000_000_000));
    return { contract: contract.connect(bob), secret: await contract.secret() };
  }

  it("stores in every layout", async () => {
    const { contract } = await loadFixture(layouts);
    const names = ["inStruct", "inArrays", "inLibrary", "asWord", "onlyLent", "grantReverted"];
    for (const [index, name] of names.entries()) await contract[name](100 + 10 * index);
  });

  for (const [name, argumentsFor] of Object.entries({
    inLinkedLibrary: (secret) => [secret],
    nested: (secret) => [[hre.ethers.ZeroHash, secret].map((amount) => ({ owner: bob.address, amount }))],
    encoded: (secret) => [secret],
    checksItself: (secret) => [secret],
    checksAnyone: (secret) => [secret, alice],
    besideItsOwn: (secret) => [secret],
  })) {
    it(`passes another's handle to ${name}`, async () => {
      const { contract, secret } = await loadFixture(layouts);
      await contract[name](...argumentsFor(secret));
    });
  }

  it("queues a handle, and releases it later", async () => {
    const { contract, secret } = await loadFixture(layouts);
    await contract.queue(secret);
    await mine(5000);
    await contract.release();
  });

  it("sends two transactions in one block", async () => {
    const { contract } = await loadFixture(layouts);
    await rpc("evm_setAutomine", false);
    await contract.sometimes(1, true, { gasLimit: 1e6 });
    await contract.sometimes(2, false, { gasLimit: 1e6 });
    // This one grants the handle before the block ends, too late for the one before it.
    await contract.sometimes(2, true, { gasLimit: 1e6 });
    await rpc("evm_setAutomine", true);
    await mine(3);
  });

  it("exposes inputs", async () => {
    const contract = await deploy("Exposures");
    await contract.cast(await input(alice, "uint32", 1));
    await contract.elsewhere(await input(alice, "uint32", 2), await deploy("Exposures"));
  });

  it("overflows", async () => {
    const contract = await deploy("Overflows");
    await contract.below(5, 7);
    await contract.squared(16);
    await contract.narrowed(256);
    await contract.divided(9, 0);
    await contract.remainder(9, 0);
    await contract.capped(5, 7);
    await contract.chained(20);
    await contract.selected(255, true);
    await contract.excused(100);
  });

  it("takes one of two like ways", async () => {
    const contract = await deploy("Twins");
    await contract.slots(1, false, true);
    await contract.members(2, false, false);
    await contract.sums(200, false);
    await contract.rounds(5);
    await contract.hooked(3);
  });

  it("runs on today's protocol", async () => {
    const contract = await deploy("TodaysBugs");
    await (await hre.cofhe.client(alice)).wrap(contract).record([4_000_000_000, 300_000_000]);
    await contract.connect(bob).passOn(await contract.total(), await deploy("TodaysBugs"));
  });

  it("adds soundly", async () => {
    const contract = await deploy("SoundSums");
    for (const name of ["selectedAway", "guardedByMax", "masked", "undone", "overwritten"])
      await contract[name](200, 210);
    await contract.selectedAway(1, 2);
    await contract.randomByte();
    await contract.failsQuietly();
  });

  it("passes handles soundly", async () => {
    const contract = await deploy("SoundHandles");
    await contract.put(await input(alice, "uint32", 12));
    const handle = await contract.held(alice);
    await contract.connect(bob).checked(handle);
    await contract.viaItself();
    const before = await rpc("evm_snapshot");
    await contract.compared(handle);
    await rpc("evm_revert", before);
    await contract.connect(bob).byId(handle);
    await contract.checked(handle);
    await contract.connect(bob).relayed(handle, alice);
    await contract.reveal();
    await contract.asks(await deploy("SoundHandles"));
    await contract.compares(await input(alice, "uint32", 18));
    await (await deploy("SoundIds")).note(await input(alice, "uint32", 19));
  });

  it("caps the gas of its calls", async () => {
    const [contract, hook] = [await deploy("CappedCall"), await deploy("Hungry")];
    await contract.put(hook);
    await contract.putForRetry(hook);
    await contract.pay(hook, { value: 1 });
    await contract.payForRetry(hook, { value: 1 });
  });

  it("keeps handles where they are hard to see", async () => {
    await deploy("SoundConstants");
    const contract = await deploy("Hidden");
    await contract.put();
    await contract.pack(3);
    await contract.compare(await input(alice, "uint32", 4));
    for (const grants of [false, true]) await contract.spawn(grants ? 81 : 82, grants);
    await contract.spawnBriefly(83);
  });

  it("passes a handle on", async () => {
    const [token, deputy] = [await deploy("Pouch"), await deploy("Deputy")];
    await token.mint(deputy, 500);
    await token.mint(alice, 7);
    const [own, deputys] = [await token.balance(alice), await token.balance(deputy)];
    await deputy.payChecked(token, own);
    await deputy.execute(token, token.interface.encodeFunctionData("transfer", [alice.address, deputys]));
    await token.mint(deputy, 600);
    await deputy.payAll(token, await token.balance(deputy));
    await token.mint(deputy, 700);
    await deputy.connect(bob).pay(token, await token.balance(deputy));
    await token.connect(bob).showCopy(await token.balance(alice));
  });

  it("needs advice", async () => {
    const contract = await deploy("Advice");
    await contract.fund(9);
    await contract.connect(bob).covers(alice, await contract.balance(alice));
    await contract.store(await input(alice, "uint32", 1), await input(alice, "uint32", 2));
    await contract.storeWords(await input(alice, "uint32", 3));
    await contract.storeSparse(84);
    await contract.storeLists(85);
  });

  it("grants to each kind of reader", async () => {
    const [, , carol, dave] = await hre.ethers.getSigners();
    const roles = await deploy("Roles", [carol, dave]);
    await roles.book([bob.address, 91], true);
    await roles.book([bob.address, 92], false);
    await roles.note(93, await deploy("Notary"));
    await roles.show(bob);
    await roles.close();
  });

  it("forgets what a snapshot undid", async () => {
    const [contract, secret] = [await deploy("Undone"), await deploy("Pouch")];
    await secret.mint(contract, 86);
    const handle = await secret.balance(contract);
    await contract.keepOwn(secret);
    const before = await rpc("evm_snapshot");
    await contract.connect(bob).queue(handle);
    await rpc("evm_revert", before);
    await contract.use();
  });

  it("mines a transaction after some empty blocks", async () => {
    const contract = await deploy("Latecomer");
    await rpc("evm_setAutomine", false);
    await rpc("hardhat_setNextBlockBaseFeePerGas", "0x3b9aca00");
    await contract.put(87, { gasLimit: 1e6, maxFeePerGas: 85e7, maxPriorityFeePerGas: 0 });
    await mine(5000);
    await rpc("evm_setAutomine", true);
    await contract.fail(88, { gasLimit: 1e6 }).catch(() => undefined);
  });

  it("does what cannot be checked", async () => {
    const contract = await deploy("GasWatcher");
    await contract.spend(76);
    await contract.raiseWithCap();
    await contract.spin(280_000, { gasLimit: 16e6 });
    const invoice = await deploy("Invoice");
    await rpc("hardhat_setCode", invoice.target, `${await invoice.getDeployedCode()}00`);
    await invoice.record(await input(alice, "uint32", 8), await input(alice, "uint32", 25));
  });
});
