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

  describe("Credits", () => {
    async function coinOfFifty(...others) {
      const coin = alice.wrap(await deploy("LooseCoin"));
      for (const account of [alice.address, bob.address, ...others]) await coin.give(account, 50);
      return coin;
    }

    it("pays", async () => {
      for (const name of ["pay", "paySoundly", "payAndNote"]) await (await coinOfFifty())[name](bob.address, 10n);
      await (await coinOfFifty()).payAll(bob.address, 50n);
      const coin = await coinOfFifty();
      await coin.give(bob.address, 200);
      await coin.payWithinQuota(bob.address, 10n);
    });

    it("books", async () => {
      for (const name of ["lock", "order", "fill"]) await (await coinOfFifty())[name](10n);
      await (await coinOfFifty()).burnAndBid(10n, 10n);
      await (await coinOfFifty()).guess(true);
    });

    it("deals with a desk", async () => {
      await (await coinOfFifty()).sendAndCall((await deploy("MarginDesk")).target, 10n);
      for (const name of ["open", "ignore", "request"])
        await alice.wrap(await deploy("MarginDesk"))[name]((await coinOfFifty()).target, 10n);
      const desk = alice.wrap(await deploy("MarginDesk"));
      await desk.grant(20);
      await desk.withdraw((await coinOfFifty(desk.target)).target, 10n);
      await alice.wrap(await deploy("Leverage")).open((await coinOfFifty()).target, 10n);
    });

    it("pays more than it has", async () => void (await (await coinOfFifty()).pay(bob.address, 60n)));

    it("deposits and withdraws", async () => {
      const safe = alice.wrap(await ethers.deployContract("Safe"));
      await safe.deposit(10n);
      await safe.withdraw(5n);
    });
  });

  describe("Wraps", () => {
    const fresh = async () => alice.wrap(await deploy("QuietWraps"));

    it("compares", async () => {
      const wraps = await fresh();
      await wraps.quorum(70n);
      await wraps.tier(60n);
      await wraps.deal([1000n, 100n, 90n, 110n]);
      await wraps.dealSoundly(3n, 4n);
      await wraps.notice(20n, 200n);
      await wraps.takeBelow(10n, 45n);
    });

    it("rates", async () => {
      const wraps = await fresh();
      for (let judge = 0; judge < 7; judge++) await wraps.rate(3n);
    });

    for (const amounts of [[1n], [2n], [3n, 4n]]) {
      it(`spends ${amounts}`, async () => {
        const wraps = await fresh();
        for (const amount of amounts) await wraps.spend(amount);
      });
    }

    it("takes", async () => {
      const wraps = await fresh();
      for (const name of ["take", "takeOnce"]) {
        await wraps.put(50n);
        await wraps[name](10n);
      }
    });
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
      await alice.wrap(totals).open();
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
      await alice.wrap(totals).open();
      const result = await decrypted(totals.asked());
      for (let round = 0; round < 2; round++) {
        const snapshot = await provider.request({ method: "evm_snapshot" });
        await totals.grant(...result);
        await provider.request({ method: "evm_revert", params: [snapshot] });
      }
    });
  });
};
