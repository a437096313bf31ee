// A user's passing tests of the contracts in test/solidity/explore, for either Hardhat and either test runner.

/** @param connect Gives `{ ethers, cofhe, provider }`. */
module.exports = function happyPaths({ describe, it, before }, connect) {
  let ethers, cofhe, provider, alice, bob;
  before(async () => {
    ({ ethers, cofhe, provider } = await connect());
    const [first, second] = await ethers.getSigners();
    [alice, bob] = [await cofhe.client(first), await cofhe.client(second)];
  });

  const deploy = async (name) => {
    const contract = await ethers.deployContract(name);
    return process.env.BEHIND_PROXY ? contract.attach(await ethers.deployContract("Relay", [contract])) : contract;
  };
  const decrypted = async (handle) => {
    const { decryptedValue, signature } = await alice.decryptForTx(await handle);
    return [decryptedValue, signature];
  };

  for (const prefix of ["", "Todays"]) {
    describe(`${prefix}Paths`, () => {
      async function cashOfFifty() {
        const cash = await deploy(`${prefix}Cash`);
        await cash.issue(alice.address, 50);
        await cash.issue(bob.address, 70);
        return cash;
      }

      it("burns", async () => void (await alice.wrap(await cashOfFifty()).burn(10n)));

      it("copies and halves", async () => {
        const cash = await cashOfFifty();
        await cash.copy(await cash.held(alice.address));
        await cash.halve(bob.address);
      });

      it("stakes", async () => {
        const cash = await cashOfFifty();
        await alice.wrap(await deploy(`${prefix}Staking`)).stake(cash.target, 20n);
      });

      it("draws", async () => {
        const raffle = await deploy(`${prefix}Raffle`);
        await raffle.draw({ value: 1000 });
        await raffle.announce(await raffle.prize(), ...(await decrypted(raffle.prize())));
        await raffle.claim(...(await decrypted(raffle.prize())));
      });

      it("reports", async () => void (await alice.wrap(await deploy(`${prefix}Credit`)).report(bob.address, true)));
    });
  }

  describe("OtherPaths", () => {
    it("pays salaries", async () => {
      const payroll = await deploy("Payroll");
      for (const client of [alice, bob]) await client.wrap(payroll).join(3000n);
      await payroll.showTotal();
    });

    it("pools", async () => {
      const [pool, cash] = [await deploy("Pool"), await deploy("Cash")];
      for (const client of [alice, bob]) await client.wrap(pool).deposit(5n);
      await alice.wrap(pool).redeem(1n);
      await alice.wrap(pool).forward(cash.target, 1n);
      await pool.gamble();
      await alice.wrap(pool).spin(1n);
    });

    it("asks", async () => {
      const oracle = await deploy("Oracle");
      await oracle.ask(42);
      await oracle.show(await oracle.answer());
      await oracle.open();
      for (const name of ["trust", "count"]) await oracle[name](...(await decrypted(oracle.answer())));
    });

    it("admits", async () => void (await alice.wrap(await deploy("Kyc")).admit(true)));
  });

  describe("SoundPaths", () => {
    it("stakes", async () => {
      const [cash, staking] = [await deploy("SoundCash"), alice.wrap(await deploy("SoundStaking"))];
      await cash.issue(alice.address, 50);
      await staking.lock(cash.target, 20n);
      await staking.unstake(cash.target, 5n);
      await staking.measure(cash.target, 5n);
      await staking.note(cash.target, 30n);
      await cash.move(alice.address, bob.address, await cash.held(alice.address));
    });

    it("totals", async () => {
      const totals = await deploy("SoundTotals");
      for (const client of [alice, bob]) await client.wrap(totals).add(5n);
      await alice.wrap(totals).request(30n);
      await totals.open();
      await totals.grant(...(await decrypted(totals.asked())));
      await alice.wrap(totals).mask(0n);
    });

    it("claims", async () => {
      const claims = await deploy("SoundClaims");
      await claims.request(9, { value: 1000 });
      const [handle, result] = [await claims.latest(), await decrypted(claims.latest())];
      await claims.file(handle, ...result);
      await claims.compare(handle, ...result);
      await claims.tolerate(...result);
      await claims.claim(...result);
    });

    it("flags", async () => {
      const flags = await deploy("SoundFlags");
      await alice.wrap(flags).report(true);
      await flags.rate(alice.address, 1);
      await flags.requestAccess();
      await flags.rate(alice.address, 2);
      await flags.assign(7, alice.address, 3);
      await flags.assign(7, bob.address, 4);
    });

    it("goes back to a snapshot", async () => {
      const totals = await deploy("SoundTotals");
      await alice.wrap(totals).request(31n);
      await totals.open();
      const result = await decrypted(totals.asked());
      for (let round = 0; round < 2; round++) {
        const snapshot = await provider.request({ method: "evm_snapshot" });
        await totals.grant(...result);
        await provider.request({ method: "evm_revert", params: [snapshot] });
      }
    });
  });
};
