// A user's passing tests of the contracts in test/solidity/results. They run under cofhe:check --explore.
const { artifacts, cofhe, ethers, network } = require("hardhat");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");

const deploy = (name) => ethers.deployContract(name);
const range = (length) => Array.from({ length }, (_, index) => index);

let alice, bob, client;
before(async () => {
  [alice, bob] = await ethers.getSigners();
  client = await cofhe.client(alice);
});

async function decrypted(handle) {
  const { decryptedValue, signature } = await client.decryptForTx(await handle);
  return [decryptedValue, signature];
}

async function asked(name) {
  const contract = await deploy(name);
  await contract.ask(42, { value: 1000 });
  return [contract, await decrypted(contract.owed())];
}

async function splitInto(contract, values) {
  await contract.split(values);
  const results = await Promise.all(values.map((_, index) => decrypted(contract.parts(index))));
  return [values, results.map(([, signature]) => signature)];
}

it("claims", async () => {
  const [[claims, result], courier] = [await asked("Forgeable"), await deploy("Courier")];
  const relay = (name, ...args) => courier.exec(claims, claims.interface.encodeFunctionData(name, args));
  await claims.unverifiedWrong(41, result[1]);
  await claims.unverified(42, ...result);
  await relay("unverifiedRelayed", ...result);
  await claims.unverifiedFlag(...(await decrypted(claims.won())));
  await claims.ifLarge(...result);
  await claims.ifLargeOf(await claims.owed(), ...result);
  await relay("relayed", 42, ...result);
  await claims.caught(...result);
  await claims.fourth(...(await splitInto(claims, [5, 5, 5, 5])));
  for (const id of range(4)) await claims.byId(id, ...result);
  await claims.publish(...result);
  await claims.claim();
  await claims.claimPrize();
});

it("claims soundly", async () => {
  const [claims, result] = await asked("Unforgeable");
  await claims.notesRefusal(...result);
  await claims.filesIfLarge(await claims.owed(), ...result);
  await claims.keepsForLater(...result);
  for (const id of [41, 42]) await claims.verifiesOnce(id, ...result);
  await claims.signedByOther(42, await alice.signMessage("42"));
  await claims.packed(ethers.toBeHex(42, 8), result[1]);
  await claims.all(...(await splitInto(claims, range(17))));
  await claims.publish(...result);
  for (const name of ["claimOnce", "redeem", "look"]) await claims[name]();
});

it("compares", async () => {
  const [open, guarded] = [await deploy("OpenDoor"), await deploy("GuardedDoor")];
  await open.keepIfAdult(31);
  await open.enter(30);
  await guarded.judge(30);
  await guarded.maybe(30, false);
  await guarded.capped(30);
});

it("locks", async () => {
  const [coin, box] = [await deploy("Mintage"), await deploy("Strongbox")];
  await box.put(coin, 20);
  await box.halve(coin);
  await box.quarter(coin);
});

it("mints and lists", async () => {
  const tariff = await deploy("Tariff");
  await tariff.mint(11);
  await tariff.list(7007);
  await tariff.showHeld(bob);
  await tariff.connect(bob).look();
  await tariff.adjust();
});

it("shows", async () => {
  const showcase = await deploy("Showcase");
  await showcase.add(800, alice);
  await showcase.showAgain(await showcase.items(0));
  for (const index of range(8)) await showcase.add(801 + index, alice);
  const own = await Promise.all(range(9).map((index) => showcase.items(index)));
  for (const plain of [900, 901]) await showcase.add(plain, bob);
  await showcase.showAgain(own[0]);
  await showcase.show(own[0]);
  await showcase.showPair(own[0], own[1]);
  await showcase.showAll(own);
});

it("runs against a stub", async () => {
  const { deployedBytecode } = await artifacts.readArtifact("YesMan");
  await network.provider.send("hardhat_setCode", [TASK_MANAGER_ADDRESS, deployedBytecode]);
  await (await deploy("Stubbed")).put(1);
});
