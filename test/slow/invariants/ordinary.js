// The ordinary tests of Pool.sol. POOLS names the copies to run them on.
const { expect } = require("chai");
const { cofhe, ethers } = require("hardhat");

for (const name of (process.env.POOLS ?? "Pool").split(",")) {
  describe(name, () => {
    let usd, coin, pool, owner, alice, bob;

    beforeEach(async () => {
      [owner, alice, bob] = await Promise.all(
        (await ethers.getSigners()).slice(0, 3).map((each) => cofhe.client(each)),
      );
      usd = await ethers.deployContract("Usd");
      coin = await ethers.deployContract("Coin");
      pool = await ethers.deployContract(name, [usd, coin]);
      for (const user of [alice, bob]) {
        await usd.transfer(user, 10_000);
        await user.wrap(usd).approve(pool, 10_000);
        await owner.wrap(coin).issue(user, 10_000n);
        await user.wrap(coin).trust(pool);
      }
      await alice.wrap(pool).deposit(5000);
      await bob.wrap(pool).pledge(2000n);
    });

    it("moves a balance", async () => {
      await alice.wrap(pool).send(bob, 100n);
      await expect(pool.balance(bob)).to.decryptTo(100n);
    });

    it("pays a withdrawal out", async () => {
      await alice.wrap(pool).ask(1000n);
      const { value, signature } = await alice.decryptForTx(await pool.leaving(alice));
      await alice.wrap(pool).leave(value, signature);
      expect(await usd.balanceOf(alice)).to.equal(6000n);
    });

    it("lends half of the collateral, less a fee, and no more", async () => {
      await bob.wrap(pool).borrow(1001n);
      await expect(pool.debt(bob)).to.decryptTo(0n);
      await bob.wrap(pool).borrow(1000n);
      await expect(pool.balance(bob)).to.decryptTo(980n);
    });

    it("takes a repayment, and releases collateral", async () => {
      await bob.wrap(pool).borrow(500n);
      await bob.wrap(pool).repay(200n);
      await bob.wrap(pool).release(1000n);
      await expect(pool.debt(bob)).to.decryptTo(300n);
      await expect(pool.collateral(bob)).to.decryptTo(1000n);
    });

    it("liquidates a loan when the price has fallen", async () => {
      await pool.setPrice(2);
      await bob.wrap(pool).borrow(1500n);
      await pool.setPrice(1);
      await alice.wrap(pool).liquidate(bob);
      await expect(pool.collateral(alice)).to.decryptTo(2000n);
    });

    it("gives the owner its fees", async () => {
      await bob.wrap(pool).borrow(500n);
      await pool.collectFees();
      await expect(pool.balance(owner)).to.decryptTo(10n);
    });
  });
}
