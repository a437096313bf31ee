// Runs in a project with these contracts.
const assert = require("node:assert/strict");
const { cofhe, ethers, network } = require("hardhat");

const { expectInvariant } = cofhe.mocks;
const sum = (values) => values.reduce((total, value) => total + value, 0n);
const messageOf = (...args) => expectInvariant(...args).then(assert.fail, ({ message }) => message);
const stepsIn = (message) =>
  [...message.matchAll(/^ {2}\d+\. (.*)/gm)].map(([, step]) => step.replace(/signer \d/g, "X"));
const addsUp = ({ held, supply }) => sum(held) === supply;
const FEW = { calls: 15 };

function paste(message) {
  return new Function("cofhe", "ethers", `return (async () => ${message.slice(message.indexOf("\n  {\n"))})()`)(
    cofhe,
    ethers,
  );
}

describe("expectInvariant", () => {
  const { warn } = console;
  let signers, alice, purses, read, warnings;
  const readerOf =
    (contract) =>
    ({ accounts }) => ({ held: accounts.map((each) => contract.held(each)), supply: contract.supply() });

  beforeEach(async () => {
    await network.provider.send("hardhat_reset");
    signers = await ethers.getSigners();
    alice = await cofhe.client(signers[1]);
    purses = await ethers.deployContract("Purses");
    await alice.wrap(purses).fund(50n);
    read = readerOf(purses);
    warnings = [];
    console.warn = (text) => warnings.push(text);
  });
  afterEach(() => (console.warn = warn));

  it("says what it tried, does so again for the same seed, and leaves the chain as it was", async () => {
    const head = () => network.provider.send("eth_getBlockByNumber", ["latest", false]);
    const before = await head();
    let judged = 0;
    const calls = await expectInvariant(read, (values) => (judged++, addsUp(values)), FEW);
    assert.deepEqual(Object.keys(calls), ["Purses.fund", "Purses.pay"]);
    assert.equal(calls["Purses.fund"].made + calls["Purses.pay"].made, 30);
    assert.ok(judged > 300, "other inputs are tried too");
    assert.deepEqual(await expectInvariant(read, addsUp, FEW), calls);
    assert.notDeepEqual(
      await expectInvariant(read, addsUp, { calls: 50, seed: 2 }),
      await expectInvariant(read, addsUp, { calls: 50 }),
    );
    assert.deepEqual(await head(), before);
    assert.deepEqual(warnings, []);
  });

  it("finds a bug that takes three calls and one exact value", async () => {
    const safe = await ethers.deployContract("Safe");
    const message = await messageOf(readerOf(safe), addsUp);
    const code = BigInt(/enter\(encrypted (\d+)/.exec(message)[1]);
    assert.equal(BigInt.asUintN(32, code * 2654435761n), 1234567n);
    assert.deepEqual(stepsIn(message), [
      "X calls Safe.knock()",
      `X calls Safe.enter(encrypted ${code})`,
      "X calls Safe.loot()",
    ]);
    await paste(message);
    assert.match(await messageOf(readerOf(safe), addsUp), /fails at the start/);
  });

  it("gives the values before a call for the same accounts, and the call with its plain arguments", async () => {
    const seen = new Set();
    await expectInvariant(
      ({ accounts }) => new Map(accounts.map((each) => [each, purses.held(each)])),
      (held, { before, call }) => {
        seen.add(call?.name);
        if (call === undefined) return assert.equal(before, undefined);
        assert.deepEqual([...before.keys()], [...held.keys()]);
        assert.equal(call.to, purses.target);
        if (call.name !== "pay" || call.args.to === call.from) return;
        const [to, asked] = call.args;
        assert.equal(held.get(to) - before.get(to), asked < before.get(call.from) ? asked : before.get(call.from));
      },
      { calls: 150 },
    );
    assert.deepEqual(seen, new Set([undefined, "fund", "pay"]));
  });

  it("has in accounts those that only the test has named", async () => {
    const dead = "0x000000000000000000000000000000000000dEaD";
    for (const to of [dead, ...signers.slice(8, 16)]) await alice.wrap(purses).pay(to, 2n);
    await expectInvariant(read, (values, { call }) => addsUp(values) && call?.from !== dead, FEW);
  });

  it("reads through a client, and does not take another's reads for its own", async () => {
    const others = [];
    const timer = setInterval(() => others.push(purses.supply()), 1);
    const reader = async () => {
      await new Promise((resolve) => setTimeout(resolve, 2));
      return alice.wrap(purses).held(alice);
    };
    const message = await messageOf(reader, (held) => held >= 50n).finally(() => clearInterval(timer));
    assert.match(message, /1 call:\n.*signer 1 calls Purses.pay\(.*\)\nThe values are then 49n/);
    assert.deepEqual(new Set(await Promise.all(others)), new Set([await purses.supply()]));
  });

  it("lets time pass, follows ether and structs, and names a function that never succeeded", async () => {
    const bank = await ethers.deployContract("Bank");
    const books = ({ accounts }) => ({
      savings: accounts.map((each) => bank.savings(each)),
      ether: ethers.provider.getBalance(bank),
    });
    const isSolvent = ({ savings, ether }) => sum(savings.map(({ amount }) => amount)) <= ether;
    const message = await messageOf(books, isSolvent);
    assert.match(
      stepsIn(message).join("\n"),
      /^X calls Bank.save\(now \+ \d+\) with .*\n.*\n\d+ days.* later, X calls Bank.collect\(\)$/,
    );
    await expectInvariant(books, isSolvent, { ...FEW, except: [" bank.COLLECT()"] });
    assert.match(warnings.join(), /through.*\n {2}Bank.unlock reverts with "wrong word" at contracts\/Forms.sol:\d+$/);
    await paste(message);
    assert.match(await messageOf(books, isSolvent), /fails at the start/);
  });

  it("calls what a made-up call has deployed", async () => {
    const mint = await ethers.deployContract("Mint");
    const first = await ethers.getContractAt("Purses", ethers.getCreateAddress({ from: mint.target, nonce: 1 }));
    const message = await messageOf(
      async () => ((await mint.count()) > 0n ? first.supply() : 0n),
      (supply) => supply < 1000n,
    );
    assert.deepEqual(stepsIn(message), ["X calls Mint.open()", "X calls OpenPurses.fund(encrypted 1000)"]);
    await paste(message);
    await cofhe.mocks.expectPlaintext(first.supply(), 1000n);
  });

  it("keeps to contracts, except and senders", async () => {
    await ethers.deployContract("Safe");
    const isAlices = (values, { call }) => addsUp(values) && (call?.from ?? alice.address) === alice.address;
    const options = { ...FEW, contracts: [purses], except: [purses.fund], senders: [alice] };
    assert.deepEqual(Object.keys(await expectInvariant(read, isAlices, options)), ["Purses.pay"]);
    assert.ok("Safe.knock" in (await expectInvariant(read, addsUp, FEW)));
  });

  it("gives nobody tokens, and only warns of what takes a gift", async () => {
    const usd = await ethers.deployContract("Usd");
    const raffle = await ethers.deployContract("Raffle", [usd]);
    const supply = ({ accounts }) => [accounts.map((each) => usd.balanceOf(each)), usd.totalSupply()];
    const calls = await expectInvariant(supply, ([held, total]) => sum(held) === total, { calls: 40 });
    assert.ok(calls["Raffle.sponsor"].succeeded > 0);

    const exact = [() => [raffle.pot(), usd.balanceOf(raffle)], ([pot, held]) => pot === held];
    const options = { calls: 300, except: ["deposit", "draw", "ask", "leave"] };
    await expectInvariant(...exact, options);
    assert.match(warnings.at(-1), /only while nobody gives Raffle something.*\n.*calls Usd.transfer\(Raffle, 1\)/);
    assert.match(await messageOf(...exact, { ...options, contracts: [raffle, usd] }), /Usd.transfer\(Raffle, 1\)/);
  });

  it("shows what the predicate or a read threw", async () => {
    assert.match(
      await messageOf(read, ({ supply }) => assert.ok(supply < 60n, "too much")),
      /fund\(encrypted \d+\)[^]*threw: too much/,
    );
    const mint = await ethers.deployContract("Mint");
    const reverting = async () => ((await mint.count()) > 0n ? mint.made(5) : 0n);
    assert.match(
      await messageOf(reverting, (value) => value === 0n),
      /Mint.open\(\)[^]*Reading the values then throws: .*reverted/,
    );
  });

  it("throws if it has tested nothing", async () => {
    const bank = await ethers.deployContract("Bank");
    const only = { ...FEW, contracts: [bank], except: ["save", "collect"] };
    assert.match(await messageOf(read, addsUp, only), /no call succeeded.*\n {2}Bank.unlock reverts/);
    assert.match(
      await messageOf(
        () => purses.supply(),
        (supply) => supply > 0n,
        { ...FEW, except: ["fund"] },
      ),
      /no call changed the values/,
    );
    assert.match(await messageOf(read, () => true, FEW), /cannot fail, as it reads none/);
    assert.match(await messageOf(read, ({ held }) => held, FEW), /cannot fail, as it returns an array/);
    // prettier-ignore
    assert.match(await messageOf(read, ({ held, supply }) => { sum(held) === supply; }, FEW), /returns nothing/);
  });

  it("refuses what it cannot use, and says why", async () => {
    const handle = await purses.supply();
    for (const [expected, ...args] of [
      [/takes first a function/, [handle], addsUp],
      [/takes a function of the values/, read, undefined],
      [/has 3 parameters/, read, (a, b, c) => a + b === c],
      [/returned a promise/, read, async () => true],
      [/read nothing from this chain/, () => handle, addsUp],
      [/asked for eth_(sendTransaction|estimateGas)/, () => alice.wrap(purses).fund(1n), addsUp],
      [/asked for eth_getLogs/, () => ethers.provider.getLogs({}).catch(() => 0n), addsUp],
      [/takes the options .* got the key "runs"/, read, addsUp, { runs: 1 }],
      [/whole number from 1 to 1000000 for calls/, read, addsUp, { calls: 0 }],
      [/for seed/, read, addsUp, { seed: 0.5 }],
      [/except has "mint", which is none .*: Purses.fund, Purses.pay/, read, addsUp, { except: ["mint"] }],
      [/except is "fund", and must be an array/, read, addsUp, { except: "fund" }],
      [/senders has 5, which is no address/, read, addsUp, { senders: [5] }],
      [/contracts is an array of 0/, read, addsUp, { contracts: [] }],
      [/contracts has 0x\w+, where this chain has no contract/, read, addsUp, { contracts: [alice] }],
      [/no function to call/, read, addsUp, { except: ["fund", "pay"] }],
    ])
      assert.match(await messageOf(...args), expected);
    assert.equal(await purses.supply(), handle);
  });
});
