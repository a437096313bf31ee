const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { freshChain } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

const { ethers } = hre;
const { expectForAllInputs, setPlaintext } = hre.cofhe.mocks;
const messageOf = async (...args) => (await failureOf(expectForAllInputs(...args))).message;
const same = ([a, b]) => a === b;

describe("expectForAllInputs", () => {
  let alice, bob, carol, keeper;
  beforeEach(async () => ({ alice, bob, carol, secretkeeper: keeper } = await freshChain("SecretKeeper")));

  async function stakeIn(name) {
    const [cash, staking] = [await ethers.deployContract("Cash"), await ethers.deployContract(name)];
    await cash.issue(bob, 50);
    await bob.wrap(staking).stake(cash, 20n);
    return [cash.held(staking), staking.staked(bob)];
  }

  it("finds the stake that is credited and not paid, and sends no transaction", async () => {
    const error = await failureOf(expectForAllInputs(await stakeIn("Staking"), same));
    expect(error.name).to.equal("AssertionError");
    expect(error.message.split("\n")).to.deep.equal([
      "expected the condition to hold for all inputs, but it fails",
      `  with 51 in place of 20 for the input of Staking.stake from ${bob.address} in block 5`,
      "The values are then [0, 51], where the test had [20, 20]",
    ]);
    expect(await ethers.provider.getBlockNumber()).to.equal(5);
  });

  it("passes once the contract credits what was moved", async () => {
    const seen = new Set();
    await expectForAllInputs(await stakeIn("CarefulStaking"), (values) => seen.add(values[0]) && same(values));
    expect([...seen]).to.include.members([0n, 1n, 50n]);
  });

  for (const [factor, code, opener] of [
    [1, 48_271_991, 48_271_991],
    [2_654_435_761, Number(BigInt.asUintN(32, 2_654_435_761n * 987_654_321n)), 987_654_321],
  ]) {
    it(`finds the one input that, times ${factor}, equals a constant`, async () => {
      await alice.wrap(keeper).keep(5n);
      await keeper.tryCode(factor, code);
      expect(await messageOf([keeper.secret(), keeper.answer()], same)).to.include(`with ${opener} in place of 5`);
    });
  }

  it("tries a constant that the input is compared with, though the handles do not depend on it", async () => {
    await alice.wrap(keeper).keep(5n);
    await keeper.isBelow(48_271_991);
    expect(await messageOf([keeper.secret()], ([secret]) => secret !== 48_271_991n)).to.include("with 48271991 in");
  });

  it("changes as few inputs as will do, says which of a call's each is, and shows what was thrown", async () => {
    await alice.wrap(keeper).keepSum(1n, 2n);
    await bob.wrap(keeper).showPlus(4n);
    const error = await failureOf(
      expectForAllInputs([keeper.secret(), keeper.answer()], ([sum]) => expect(sum).to.be.below(1000n), {
        fixed: [bob],
      }),
    );
    expect(error.message.match(/with .*/g)).to.have.length(1);
    expect(error.message).to.match(/with 99[89] in place of [12] for input [12] of the 2 of SecretKeeper.keepSum/);
    expect(error.message).to.include("The predicate threw: expected 1000 to be below 1000");
    expect(error.cause.name).to.equal("AssertionError");
  });

  it("varies random draws", async () => {
    await keeper.keepPlain(7);
    await keeper.showMasked();
    expect(await messageOf([keeper.answer()], ([masked]) => masked !== 0n)).to.match(
      /with 7 in place of \d+ for the result of FHE.randomEuint32 in SecretKeeper.showMasked/,
    );
  });

  it("gives values as unseal does, and 0 for a variable that was never set", async () => {
    const box = await ethers.deployContract("Box");
    await alice.wrap(box).setMixed(true, 1, 2n, bob);
    const seen = [];
    await expectForAllInputs([box.flag(), box.account(), box.value(), keeper.secret()], (all) => void seen.push(all));
    expect(seen[0]).to.deep.equal([true, bob.address, 3n, 0n]);
    expect(await messageOf([box.account()], ([account]) => account !== ethers.ZeroAddress)).to.include(
      `with ${ethers.ZeroAddress} in place of ${bob.address} for input 3 of the 3 of Box.setMixed from ${alice.address}`,
    );
  });

  it("keeps inputs that are fixed, by themselves or by their sender", async () => {
    const input = await alice.encrypt(Encryptable.uint32(5n));
    await keeper.keep(input);
    await bob.wrap(keeper).showPlus(1n);
    const args = [[keeper.secret(), keeper.answer()], ([secret]) => secret === 5n];
    for (const item of [input, input.ctHash, keeper.secret(), alice, alice.address.toLowerCase()])
      await expectForAllInputs(...args, { fixed: [item, carol], runs: 50 });
    expect(await messageOf(...args, { fixed: [bob] })).to.include("with 0 in place of 5");
    expect(await messageOf(...args, { fixed: [alice, bob] })).to.match(/nothing can vary: .* not listed in fixed/);
  });

  it("tries the same cases for the same seed, and as many as runs says", async () => {
    await alice.wrap(keeper).keepSum(1n, 2n);
    const tried = async (options) => {
      const seen = [];
      await expectForAllInputs([keeper.secret()], ([sum]) => void seen.push(sum), options);
      return seen;
    };
    const first = await tried({ runs: 100, seed: 5 });
    expect(first.length).to.be.within(80, 101);
    expect(await tried({ runs: 100, seed: 5 })).to.deep.equal(first);
    expect(await tried({ runs: 100, seed: 6 })).not.to.deep.equal(first);
  });

  for (const way of ["publish", "verify", "request"]) {
    it(`keeps a value that the chain has read, by ${way}`, async () => {
      const teller = await ethers.deployContract("ByteTeller");
      await alice.wrap(teller).keep(0x1234n);
      const { decryptedValue, signature } = await alice.decryptForTx(teller.low());
      const keepsLowByte = [[teller.secret()], ([secret]) => secret % 256n === 0x34n];
      expect(await messageOf(...keepsLowByte)).to.include("with 0 in place of");

      await teller[way](...(way === "request" ? [] : [decryptedValue, signature]));
      await expectForAllInputs(...keepsLowByte);
      expect(await messageOf([teller.secret()], ([secret]) => secret > 255n)).to.include("with 52 in place of");
      expect(await messageOf([teller.low()], () => true)).to.match(/nothing can vary: .* decrypted on the chain/);
    });
  }

  it("changes two inputs together where their sum was published", async () => {
    await alice.wrap(keeper).keep(700n);
    await bob.wrap(keeper).showPlus(300n);
    const { ctHash, decryptedValue, signature } = await bob.decryptForTx(keeper.answer());
    await (await hre.cofhe.mocks.getMockTaskManager()).publishDecryptResult(ctHash, decryptedValue, signature);
    const message = await messageOf([keeper.secret()], ([secret]) => secret < 800n);
    expect(message.match(/with \d+/g)).to.deep.equal(["with 800", "with 200"]);
  });

  it("keeps a result that setPlaintext has changed", async () => {
    await alice.wrap(keeper).keepSum(1n, 2n);
    await setPlaintext(keeper.secret(), 40n);
    await bob.wrap(keeper).showPlus(2n);
    await expectForAllInputs([keeper.secret(), keeper.answer()], ([secret]) => secret === 40n);
  });

  it("says first that the predicate is false on the test's own values", async () => {
    await keeper.keepPlain(5);
    expect(await messageOf([keeper.secret()], () => false)).to.equal(
      "expected the condition to hold for all inputs, but it fails on the test's own values, [5], before any input was changed",
    );
    expect(await messageOf([keeper.secret()], () => true)).to.include("nothing can vary: no encrypted input");
  });

  it("refuses a predicate that cannot fail, and takes one that can", async () => {
    await alice.wrap(keeper).keep(5n);
    const handles = [await keeper.secret(), await keeper.secret()];
    // As text, since the linter knows these mistakes too.
    const written = (source) => new Function("expect", `return ${source}`)(expect);
    for (const [source, text] of [
      ["(a, b) => a !== b", "has 2 parameters, and gets the values as one array. Write ([a, b]) => …"],
      ["([a, b]) => { a === b; }", "cannot fail, as it returns nothing"],
      ["function holds([a, b]) { Number(a) === (b); /* return */ 'throw'; }", "it returns nothing"],
      ["([a, b]) => { if (a) a.toString() === String(b); }", "it returns nothing"],
      ["([a, b]) => [a === b]", "cannot fail, as it returns an array of 1"],
      ["secret => secret !== 0n", "cannot fail, as it reads none of the values"],
      ["() => true", "it reads none of the values"],
    ])
      expect(await messageOf(handles, written(source)), source).to.include(text);

    for (const predicate of [
      ...[
        "([a, b]) => { expect(a).to.equal(b); }",
        "([a, b]) => expect(a).to.equal(b)",
        "([a, b]) => { if (a !== b) throw a; }",
        "([a, b]) => { if (a !== b) return false; }",
        "values => values.every((value) => value === values[0])",
      ].map(written),
      written("([a, b]) => { if (a !== b) throw a; }").bind(null),
    ])
      await expectForAllInputs(handles, predicate, { runs: 20 });
  });

  it("tries fewer inputs on a long history and says so, unless it is told how many", async () => {
    await alice.wrap(keeper).keep(5n);
    for (let round = 0; round < 8; round++) await keeper.flip(250);
    const count = async (options) => {
      const seen = [];
      const ask = () => expectForAllInputs([keeper.secret()], ([total]) => void seen.push(total), options);
      return [(await captureOutput(ask)).lines.join(), seen.length];
    };
    const [warning, tried] = await count();
    expect(warning)
      .to.include("reached its limit of work")
      .and.to.match(/takes 2,0\d\d values .* tried 2,4\d\d sets and not 5,000/);
    expect(tried).to.be.within(2000, 2500);
    expect((await count({ runs: 10 }))[0]).to.equal("");
  });

  it("refuses bad input", async () => {
    await alice.wrap(keeper).keep(5n);
    await bob.wrap(keeper).showPlus(1n);
    const [handles, holds, unknown] = [[await keeper.secret()], () => true, `0x${"ab".repeat(30)}0400`];
    let calls = 0;
    for (const [args, text] of [
      [[handles[0], holds], "takes an array of one or more handles"],
      [[[], holds], "got an array of 0"],
      [[["five"], holds], '"five" is not a handle'],
      [[[unknown], holds], "no plaintext is known"],
      [[handles, true], "takes a function of the values"],
      [[handles, async () => true], "returned a promise"],
      [[handles, () => Promise.reject(new Error("late"))], "returned a promise"],
      [[handles, ([secret]) => secret && true], "returned 0. Return true or false"],
      [[handles, () => ++calls !== 2], "always gives one answer"],
      [[handles, holds, { run: 5 }], 'got the key "run"'],
      [[handles, holds, { runs: 0 }], "for runs, and got 0"],
      [[handles, holds, { seed: 0.5 }], "for seed, and got 0.5"],
      [[handles, holds, { fixed: alice }], "must be an array of inputs and accounts"],
      [[handles, holds, { fixed: [5n] }], "has 5, which is no input or account"],
      [[handles, holds, { fixed: [unknown] }], "no plaintext is known"],
      [[handles, holds, { fixed: [await keeper.answer()] }], "which a contract computed"],
    ]) {
      expect(await messageOf(...args)).to.include(text);
    }
  });
});
