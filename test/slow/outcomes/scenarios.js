// The ordinary tests of Outcomes.sol. They all pass.
const { cofhe, ethers } = require("hardhat");

let owner, alice, bob;
before(
  async () =>
    ([owner, alice, bob] = await Promise.all(
      (await ethers.getSigners()).slice(0, 3).map((each) => cofhe.client(each)),
    )),
);
const test = (name, body, ...rest) => it(name, async () => body(await ethers.deployContract(name, ...rest)));
const testWithUsd = (name, body) =>
  it(name, async () => {
    const usd = await ethers.deployContract("Usd");
    const contract = await ethers.deployContract(name, [usd]);
    await usd.approve(contract, 1000);
    await usd.transfer(alice, 1000);
    await alice.wrap(usd).approve(contract, ethers.MaxUint256);
    await usd.transfer("0x000000000000000000000000000000000000dEaD", (await usd.balanceOf(owner)) - 1000n);
    await body(contract);
  });

const onlyDeployed = `ById Members Running Counted TestamentToken Registered
  ProfileSound OpenBidsSound CashOutFrom IgnoredHelper HalfRead IgnoredOnce KeepersWord LoneHolder Bonus Overloads`;
for (const name of onlyDeployed.split(/\s+/)) test(name, () => {});

test("VaultFactory", (factory) => factory.create());
test("Riddle", (riddle) => owner.wrap(riddle).set(4242n));
test("MixerSound", (mixer) => alice.wrap(mixer).roll(77n));
test("DuesSound", async (dues) => {
  await owner.wrap(dues).setDue(5n);
  await alice.wrap(dues).pay();
});
test("Spender", async (token) => {
  await owner.wrap(token).issue(alice, 1000n);
  await alice.wrap(token).approve(bob, 300n);
  await bob.wrap(token).spend(alice, bob, 200n);
});
for (const name of ["SelfPay", "CreditLessFee"])
  test(name, async (token) => {
    await alice.wrap(token).fund(50n);
    await alice.wrap(token).send(bob, 10n);
  });
test("Capped", async (capped) => {
  await capped.admit(alice);
  await capped.admit(bob);
  await alice.wrap(capped).spend(5n);
  await bob.wrap(capped).spend(6n);
});
test(
  "NoProof",
  async (auction) => {
    await alice.wrap(auction).bid(30n);
    await bob.wrap(auction).bid(70n);
    await auction.close();
    await bob.wrap(auction).award((await bob.decryptForTx(await auction.leader())).value);
  },
  { value: 1000n },
);
for (const name of ["Savings", "SavingsSound"])
  testWithUsd(name, async (savings) => {
    await alice.wrap(savings).deposit(100n, 100n);
    await alice.wrap(savings).ask(40n);
    const { value, signature } = await alice.decryptForTx(await savings.leaving(alice));
    await alice.wrap(savings).leave(value, signature);
  });
for (const name of ["Rounds", "RoundsSound"])
  test(name, async (rounds) => {
    await alice.wrap(rounds).join(30n);
    await bob.wrap(rounds).join(70n);
    await rounds.close();
    const { value, signature } = await bob.decryptForTx(await rounds.sum());
    await rounds.finish(value, signature);
  });
test("Polls", async (polls) => {
  await owner.wrap(polls).issue(alice, 1000n);
  await alice.wrap(polls).redeem(200n);
  await alice.wrap(polls).poll();
});
test("OperatorsSound", async (token) => {
  await alice.wrap(token).fund(50n);
  await alice.wrap(token).approve(bob);
  await bob.wrap(token).send(alice, bob, 10n);
});
it("Exchange", async () => {
  await ethers.deployContract("Exchange", [await ethers.deployContract("Usd"), await ethers.deployContract("Usd")]);
});
test("Minters", async (token) => {
  await token.appoint(alice);
  await alice.wrap(token).mint(alice, 50n);
  await alice.wrap(token).burn(alice, 5n);
});
