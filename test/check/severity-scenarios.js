// A user's tests of the contracts in test/solidity/severity.
const { cofhe, ethers } = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");

let owner, alice, bob;
before(async () => {
  const clients = [];
  for (const signer of (await ethers.getSigners()).slice(0, 3)) clients.push(await cofhe.client(signer));
  [owner, alice, bob] = clients;
});

async function minted() {
  const mint = owner.wrap(await ethers.deployContract("Mint"));
  for (const { address } of [alice, bob]) {
    await mint.mint(address, 20n);
    await mint.grant(address, 30);
  }
  return mint;
}

const TESTS = {
  async "passes each gate"() {
    const [gates, wallet] = [await ethers.deployContract("Gates"), await ethers.deployContract("OwnedWallet")];
    await gates.initialize();
    await alice.wrap(gates).join();
    for (const [client, names] of [
      [owner, ["byOwner", "byFounder", "byOwnerOrAnyone"]],
      [alice, ["byMinter", "byOfficer", "byHolder", "byTrader"]],
    ]) {
      for (const name of names) {
        await gates.appoint(client.address, 2);
        await client.wrap(gates)[name](9n);
      }
    }
    await wallet.execute(gates, gates.interface.encodeFunctionData("byWallet", [9]));
  },

  sends: async () => alice.wrap(await minted()).send(bob.address, 5n),
  burns: async () => alice.wrap(await minted()).burn(5n),
  fines: async () => (await minted()).fine(alice.address, 5n),
  spends: async () => alice.wrap(await minted()).spend(5n),

  async settles() {
    const mint = await minted();
    await alice.wrap(mint).bid(5n);
    await mint.settle(alice.address);
  },

  async "uses a mock"() {
    const book = alice.wrap(await ethers.deployContract("MockCashbook"));
    for (const name of ["withdraw", "burn", "drain"]) {
      await book.set(5n);
      await book[name](9);
    }
  },

  async "turns dials"() {
    const dials = await ethers.deployContract("Dials");
    await dials.lower(9);
    await dials.double(200, 201);
    await dials.note(71, 72);
    await dials.ask(202, 75);
    await dials.noteAgain(73);
    await dials.noteLast(74);
  },

  async "sets dials"() {
    const dials = owner.wrap(await ethers.deployContract("Dials"));
    for (const name of ["setFree", "setOwners", "setOnce"]) await dials[name](5n);
  },

  async "keeps a stall"() {
    const factory = await ethers.deployContract("StallFactory");
    await factory.make();
    const stall = await ethers.getContractAt("Stall", await factory.latest());
    await stall.charge(alice.address, 9);
    await stall.rate(13);
  },

  async "raises the supply"() {
    await (await ethers.deployContract("Supply", [await owner.encrypt(Encryptable.uint8(5n))])).raise();
  },

  async "gives prizes"() {
    const prizes = await ethers.deployContract("Prizes");
    await prizes.offer(ethers.parseEther("1.5"), { value: ethers.parseEther("3") });
    const prize = await prizes.prize();
    await alice.wrap(prizes).blend(prize);
    await alice.wrap(prizes).peek(prize);
    await prizes.open();
    const { decryptedValue, signature } = await alice.decryptForTx(prize);
    for (const name of ["pay", "count"]) await prizes[name](decryptedValue, signature);
  },
};

for (const [title, test] of Object.entries(TESTS)) it(title, test);
