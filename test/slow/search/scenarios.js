// A user's ordinary tests of the contracts beside this file. They all pass.
const { cofhe, ethers, network } = require("hardhat");

let owner, alice;
before(async () => {
  [owner] = await ethers.getSigners();
  alice = await cofhe.client((await ethers.getSigners())[1]);
});

const test = (name, body) => it(name, async () => body(await ethers.deployContract(name)));

it("deploys", async () => {
  const names = "PlainCredit IgnoresVerdict NeverVerifies PaysTwice Shop Book Records Encoded Proofs SoundLending Long";
  for (const name of names.split(" ")) await ethers.deployContract(name);
});

it("Till", async () => {
  const usd = await ethers.deployContract("Usd");
  const till = await ethers.deployContract("Till", [usd]);
  await usd.transfer(alice, 100);
  await alice.wrap(usd).approve(till, 100);
  await alice.wrap(till).deposit(10n);
});

test("Sealed", async (sealed) => {
  await alice.wrap(sealed).bid(5n);
  await network.provider.send("evm_increaseTime", [1000]);
  await sealed.close();
  await sealed.settle();
});

test("Masked", async (masked) => {
  await alice.wrap(masked).join(1n);
  await masked.close();
  await masked.publish();
});

test("Finished", async (finished) => {
  await alice.wrap(finished).bid(30n);
  await finished.end();
});

test("SoundCounts", async (counts) => {
  // The first of Hardhat's well-known development keys.
  const key = new ethers.SigningKey("0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80");
  const time = (await ethers.provider.getBlock("latest")).timestamp + 1234;
  await network.provider.send("evm_setNextBlockTimestamp", [time]);
  const fields = [ethers.ZeroHash, owner.address, time];
  const { v, r, s } = key.sign(
    ethers.keccak256(ethers.AbiCoder.defaultAbiCoder().encode(["bytes32", "address", "uint256"], fields)),
  );
  await counts.enter(ethers.ZeroHash, v, r, s);
});
