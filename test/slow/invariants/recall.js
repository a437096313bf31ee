// Runs in a project with these contracts and their bugs. SEEDS has the seeds to try.
const assert = require("node:assert/strict");
const path = require("node:path");
const { cofhe, ethers } = require("hardhat");
const { BUGS } = require("./bugs");

// The default number of calls, however slow the machine is.
const { INVARIANTS: EFFORT } = require(
  path.join(require.resolve("hardhat-cofhe"), "../check/engines/calls/search/weights"),
);
Object.assign(EFFORT, { milliseconds: Infinity, shrinkingMilliseconds: Infinity });

const { expectInvariant } = cofhe.mocks;
const sum = (values) => values.reduce((total, value) => total + value, 0n);
const clients = async () => Promise.all((await ethers.getSigners()).slice(0, 4).map((signer) => cofhe.client(signer)));

async function fund(users, spender, { usd, coin }) {
  const [owner] = await clients();
  for (const user of users) {
    if (usd) await usd.transfer(user, 1_000_000);
    if (usd) await user.wrap(usd).approve(spender, ethers.MaxUint256);
    if (coin) await owner.wrap(coin).issue(user, 10_000n);
    if (coin) await user.wrap(coin).trust(spender);
  }
}

/** Each deploys a contract, and gives its invariants. */
const INVARIANTS = {
  async Raffle(name) {
    const usd = await ethers.deployContract("Usd");
    const raffle = await ethers.deployContract(name, [usd]);
    await fund(await clients(), raffle, { usd });
    const read = ({ accounts }) => ({
      owed: accounts.flatMap((each) => [raffle.saved(each), raffle.leaving(each)]),
      held: usd.balanceOf(raffle),
    });
    return { "holds what it owes": [read, ({ owed, held }) => sum(owed) <= held] };
  },
  async Votes(name) {
    const votes = await ethers.deployContract(name);
    const read = ({ accounts }) => [votes.power, votes.held].map((view) => accounts.map((each) => view(each)));
    return { "has no more votes than tokens": [read, ([power, held]) => sum(power) <= sum(held)] };
  },
  async Loans(name) {
    const coin = await ethers.deployContract("Coin");
    const loans = await ethers.deployContract(name, [coin]);
    await (await cofhe.client()).wrap(coin).issue(loans, 1_000_000n);
    const read = ({ accounts }) => accounts.map((each) => ({ debt: loans.debt(each), pledged: loans.pledged(each) }));
    return { "lends half at most": [read, (all) => all.every(({ debt, pledged }) => debt <= pledged / 2n)] };
  },
  async Tie(name) {
    const coin = await ethers.deployContract("Coin");
    const tie = await ethers.deployContract(name, [coin]);
    await fund((await clients()).slice(1), tie, { coin });
    const read = ({ accounts }) => ({
      open: accounts.map(async (each) => (await tie.bids(each)) !== ethers.ZeroHash),
      held: coin.held(tie),
    });
    return { "ends empty": [read, ({ open, held }) => open.includes(true) || held === 0n] };
  },
  async Pool(name) {
    const [usd, coin] = [await ethers.deployContract("Usd"), await ethers.deployContract("Coin")];
    const pool = await ethers.deployContract(name, [usd, coin]);
    await fund(await clients(), pool, { usd, coin });
    const each = (accounts, ...views) => views.map((view) => accounts.map((account) => pool[view](account)));
    return {
      "keeps its books": [
        ({ accounts }) => [...each(accounts, "balance", "leaving", "debt"), pool.reserves(), usd.balanceOf(pool)],
        ([balances, leaving, debts, reserves, held]) =>
          sum(balances) + sum(leaving) + reserves <= held + sum(debts) && sum(debts) < 2n ** 63n,
      ],
      "holds its collateral": [
        ({ accounts }) => [...each(accounts, "collateral"), coin.held(pool)],
        ([collateral, held]) => sum(collateral) <= held,
      ],
      "leaves a covered loan alone, and covered": [
        ({ accounts }) => ({ accounts, loans: each(accounts, "debt", "collateral"), price: pool.price() }),
        (now, { before, call }) => {
          const isCovered = ({ loans: [debt, collateral], price }, at) => 2n * debt[at] <= collateral[at] * price;
          const isFair = (account, at) =>
            !isCovered(before, at) ||
            (isCovered(now, at) && (call.from === account || now.loans[1][at] >= before.loans[1][at]));
          return call === undefined || call.name === "setPrice" || now.accounts.every(isFair);
        },
      ],
    };
  },
};

/** The fewest calls that show each bug, and the invariant that it breaks if the contract has several. */
const SHOWN = {
  RafflePrize: [4],
  VotesLeft: [4],
  LoansEarlier: [3],
  TieCleared: [7],
  PoolEarlier: [3, 2],
  PoolOverpaid: [2, 0],
  PoolReleased: [3, 2],
  PoolAsked: [1, 1],
  PoolAgain: [3, 0],
  PoolBoundary: [4, 2],
  PoolFee: [1, 0],
  PoolCollected: [3, 0],
};

/** Runs the code that a failure prints. */
function paste({ message }) {
  const code = message.slice(message.indexOf("\n  {\n"));
  return new Function("cofhe", "ethers", `return (async () => ${code})()`)(cofhe, ethers);
}

for (const seed of (process.env.SEEDS ?? "1").split(",").map(Number)) {
  for (const [contract, deploy] of Object.entries(INVARIANTS)) {
    it(`passes ${contract} with seed ${seed}`, async () => {
      for (const invariant of Object.values(await deploy(contract))) await expectInvariant(...invariant, { seed });
    }).timeout(120_000);

    for (const name of Object.keys(BUGS[contract]).map((bug) => contract + bug)) {
      it(`finds ${name} with seed ${seed}`, async () => {
        const [fewest, broken = 0] = SHOWN[name];
        const [read, predicate] = Object.values(await deploy(name))[broken];
        const error = await expectInvariant(read, predicate, { seed }).then(assert.fail, (thrown) => thrown);
        const count = Number(/it fails after (\d+) call/.exec(error.message)?.[1]);
        assert.ok(count <= fewest + 1, error.message);
        await paste(error);
        if (predicate.length === 1) await assert.rejects(expectInvariant(read, predicate), /it fails at the start/);
      }).timeout(120_000);
    }
  }
}
