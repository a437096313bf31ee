const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const solver = require("../../dist/circuit/solver");
const { DECRYPT_RESULT_SIGNER_KEY } = require("../../dist/protocol/development-keys");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

const { ethers } = hre;
const { expectForAllInputs, expectSecretFrom, inferable } = hre.cofhe.mocks;
const leakOf = async (handle, accounts) => (await failureOf(expect(handle).to.be.secretFrom(accounts))).message;
const factsIn = (message) => message.split("\n").slice(2);
const MAX = 2n ** 32n - 1n;

const TOTAL_LINE = "test/solidity/explore/HappyPaths.sol:98";

describe("secretFrom and inferable", () => {
  let alice, bob, carol, signers, keeper;
  beforeEach(async () => ({ alice, bob, carol, signers, secretkeeper: keeper } = await freshChain("SecretKeeper")));
  const clientAt = (index) => hre.cofhe.client(signers[index]);

  describe("of a salary", () => {
    let payroll, dave;
    beforeEach(async () => ([payroll, dave] = [await ethers.deployContract("Payroll"), await clientAt(3)]));

    it("keeps it from one who read the total once, with two others in it", async () => {
      await alice.wrap(payroll).join(1000n);
      await carol.wrap(payroll).join(3000n);
      await bob.wrap(payroll).join(4200n);
      await payroll.showTotal();
      await expect(payroll.salary(bob)).to.be.secretFrom(alice);
      await expectSecretFrom(payroll.salary(bob), [alice, dave]);
      expect(await inferable(payroll.salary(bob), alice)).to.deep.equal({ min: 0n, max: 7200n });
      expect((await failureOf(expect(payroll.salary(bob)).not.to.be.secretFrom(alice))).message).to.include(
        `not to be secret from ${alice.address}, but all that they know fits 4199 as well as its value, 4200`,
      );

      expect(factsIn(await leakOf(payroll.salary(bob), [alice, carol]))).to.deep.equal([
        `  8200, the result of FHE.add in Payroll.join from ${bob.address} in block 5 (${TOTAL_LINE}); ${alice.address} may read it`,
        `  1000, the input of Payroll.join from ${alice.address} in block 3; they sent it`,
        `  3000, the input of Payroll.join from ${carol.address} in block 4; they sent it`,
      ]);
    });

    it("gives it to one who read the total before and after, and names only those two readings", async () => {
      for (const [index, client] of [carol, dave, await clientAt(4), bob, await clientAt(5), alice].entries()) {
        await client.wrap(payroll).join(client === bob ? 4200n : 1000n + BigInt(index));
        await payroll.showTotal();
      }
      const salary = await payroll.salary(bob);
      await expect(salary).not.to.be.allowedFor(alice);
      await expect(salary).not.to.be.secretFrom(alice);
      expect(await inferable(salary, alice)).to.deep.equal({ min: 4200n, max: 4200n });
      const error = await failureOf(expectSecretFrom(salary, alice));
      expect(error.name).to.equal("AssertionError");
      expect(error.message.replace(/\(\d+\.\.\d+\)/, "").split("\n")).to.deep.equal([
        `expected euint32 to be secret from ${alice.address}, but they can work out that it is 4200.`,
        `It is the input of Payroll.join from ${bob.address} in block 9, and follows from:`,
        `  3003, the result of FHE.add in Payroll.join from ${signers[4].address} in block 7 (${TOTAL_LINE}); ${alice.address} may read it`,
        `  7203, the result of FHE.add in Payroll.join from ${bob.address} in block 9 (${TOTAL_LINE}); ${alice.address} may read it`,
      ]);
    });
  });

  it("bounds a losing bid by the public winning bid", async () => {
    const auction = await ethers.deployContract("BlindAuction");
    await bob.wrap(auction).bid(40n);
    await carol.wrap(auction).bid(75n);
    await (await clientAt(3)).wrap(auction).bid(60n);
    expect(await inferable(auction.bidOf(bob), alice)).to.deep.equal({ min: 0n, max: 2n ** 64n - 1n });
    await auction.close();
    expect(await inferable(auction.bidOf(bob), alice)).to.deep.equal({ min: 0n, max: 75n });
    expect(await leakOf(auction.highest(), alice)).to.include("everyone may read it");
    expect(await leakOf(auction.bidOf(bob), bob)).to.include("they sent it");
    expect(factsIn(await leakOf(auction.bidOf(carol), [bob, signers[3]]))).to.have.length(3);
  });

  it("takes a plain argument for no secret", async () => {
    await keeper.keepPlain(7);
    expect(await leakOf(keeper.secret(), bob)).to.match(
      /it is 7\.\nIt is the result of FHE.asEuint32 in SecretKeeper.keepPlain .* constants and plain arguments/,
    );
    expect(await inferable(keeper.secret(), bob)).to.deep.equal({ min: 7n, max: 7n });
  });

  it("takes a value under a random mask for a secret, until the mask is read", async () => {
    await keeper.keepPlain(7);
    await keeper.showMasked();
    await expect(keeper.answer()).to.be.secretFrom(bob);

    await bob.wrap(keeper).keep(9n);
    await keeper.showMasked();
    expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 0n, max: MAX });
    await keeper.connect(signers[2]).showMask();
    await expect(keeper.secret()).to.be.secretFrom(carol);
    expect(await leakOf(keeper.secret(), [alice, carol])).to.match(/FHE.xor.*\n.*FHE.random|FHE.random.*\n.*FHE.xor/);
  });

  for (const [factor, divisor] of [
    [12, 1],
    [10_000, 10_000],
  ]) {
    it(`takes a value for known from its product with ${factor} over ${divisor}, though others overflow to that`, async () => {
      await bob.wrap(keeper).keep(4200n);
      await keeper.isBelow(MAX);
      await keeper.showScaled(factor, divisor);
      expect(factsIn(await leakOf(keeper.secret(), alice)).join("\n")).to.match(/^ {2}\d+, the result of FHE.div.*$/);
      expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 4200n, max: 4200n });
    });
  }

  it("counts other values where the product really overflowed, or was rounded", async () => {
    await bob.wrap(keeper).keep(2n ** 31n + 5n);
    await keeper.showScaled(2, 1);
    expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 5n, max: 2n ** 31n + 5n });
    await bob.wrap(keeper).keep(4200n);
    await keeper.showScaled(12, 100);
    expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 4200n, max: 4208n });
  });

  it("counts a wrap under a random mask, and one that a select drops", async () => {
    await bob.wrap(keeper).keep(100n);
    await keeper.showPlusMask();
    expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 0n, max: MAX });
    await keeper.showChange(100);
    expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min: 0n, max: 100n });
  });

  it("counts no wrap under a mask that is known, and names both readings", async () => {
    await bob.wrap(keeper).keep(0n);
    await keeper.showPlusMask();
    await keeper.showMask();
    expect(factsIn(await leakOf(keeper.secret(), alice))).to.have.length(2);
  });

  it("refuses a second account beside the first, and shows the call to write", async () => {
    await bob.wrap(keeper).keep(37n);
    const secret = await keeper.secret();
    for (const [assertion, text] of [
      [() => expect(secret).to.be.secretFrom(alice, bob), "Write secretFrom([a, b]) if they share"],
      [() => expect(secret).not.to.be.secretFrom([bob], [signers[0]]), "Write secretFrom([a, b])"],
      [() => expectSecretFrom(secret, alice, bob.address), "Write expectSecretFrom(handle, [a, b])"],
      [() => inferable(secret, alice, undefined, keeper), "Write inferable(handle, [a, b])"],
      [() => expect(secret).to.be.allowedFor(keeper, alice), "Write allowedFor(a), and then allowedFor(b)"],
    ])
      expect((await failureOf(assertion)).message).to.include(text);
    await expect(secret).to.be.allowedFor(keeper, "a message, as chai's own matchers take");
  });

  it("narrows the range with each comparison, until the last two give the value away", async () => {
    await bob.wrap(keeper).keep(37n);
    for (const [bound, min, max] of [
      [64, 0n, 63n],
      [32, 32n, 63n],
      [48, 32n, 47n],
      [37, 37n, 47n],
      [39, 37n, 38n],
    ]) {
      await keeper.isBelow(bound);
      expect(await inferable(keeper.secret(), alice)).to.deep.equal({ min, max });
      await expect(keeper.secret()).to.be.secretFrom(alice);
    }
    await keeper.isBelow(38);
    const facts = factsIn(await leakOf(keeper.secret(), alice));
    expect(facts.map((line) => /(\w+), the result of FHE.lt .* block (\d)/.exec(line).slice(1))).to.deep.equal([
      ["false", "6"],
      ["true", "8"],
    ]);
    await expect(keeper.secret()).to.be.secretFrom(carol);
  });

  it("knows when a value does not depend on its inputs", async () => {
    await bob.wrap(keeper).keep(37n);
    await keeper.connect(signers[1]).isBelow(0);
    expect(await leakOf(keeper.verdict(), alice)).to.include("comes out the same whatever the inputs are");
  });

  for (const [way, text] of [
    ["publish", "it was published in ByteTeller.publish"],
    ["verify", "it was verified in ByteTeller.verify"],
    ["request", "it was decrypted with FHE.decrypt"],
  ]) {
    it(`knows what is in the clear on the chain, by ${way}, and forgets it with a snapshot`, async () => {
      const teller = await ethers.deployContract("ByteTeller");
      await bob.wrap(teller).keep(0x1234n);
      const { decryptedValue, signature } = await bob.decryptForTx(teller.low());
      const snapshot = await rpc("evm_snapshot");
      await teller[way](...(way === "request" ? [] : [decryptedValue, signature]));
      expect(await leakOf(teller.low(), carol)).to.include(text);
      expect(await inferable(teller.secret(), carol)).to.deep.equal({ min: 0x34n, max: 0xffffff34n });
      await rpc("evm_revert", snapshot);
      await expect(teller.low()).to.be.secretFrom(carol);
    });
  }

  const verifying = {
    "as r, s and v": (teller, value, { r, s, v }) => teller.verifyInParts(value, r, s, v),
    "in packed bytes": (teller, value, { serialized }) =>
      teller.verifyPacked(ethers.concat([ethers.toBeHex(value), serialized])),
    "in a transaction that reverted": (teller, value, { serialized }) =>
      failureOf(teller.verifyAndFail(value, serialized, { gasLimit: 1_000_000 })),
    "among like calls that verify nothing": async (teller, value, { serialized }) => {
      for (const wanted of [false, false, true, false, false]) await teller.countAndVerify(wanted, value, serialized);
    },
  };
  for (const [how, verify] of Object.entries(verifying)) {
    it(`knows a decryption whose signature came ${how}`, async () => {
      const teller = await ethers.deployContract("ByteTeller");
      await bob.wrap(teller).keep(0x1234n);
      const { decryptedValue, signature } = await bob.decryptForTx(teller.low());
      const hasThatByte = () => expectForAllInputs([teller.secret()], ([secret]) => secret % 256n === 0x34n);
      await expect(teller.low()).to.be.secretFrom(carol);
      expect((await failureOf(hasThatByte)).name).to.equal("AssertionError");

      await verify(teller, decryptedValue, ethers.Signature.from(signature));
      expect(await leakOf(teller.low(), carol)).to.include("it was verified in ByteTeller.");
      await hasThatByte();
    });
  }

  it("takes a contract to know what it had for one transaction, and an account not to", async () => {
    const [borrower, other] = [
      await ethers.deployContract("PassingWallet"),
      await ethers.deployContract("PassingWallet"),
    ];
    await bob.wrap(keeper).keep(37n);
    await expect(keeper.secret()).to.be.secretFrom(borrower);
    for (const account of [borrower, signers[2]]) await keeper.lendTo(account);
    expect(await leakOf(keeper.secret(), borrower)).to.match(
      /had access to it during SecretKeeper.lendTo from \w+ in block 5, by the grant at \S+Secrets.sol:\d+/,
    );
    await expect(keeper.secret()).to.be.secretFrom([other, carol]);

    await keeper.isBelow(40);
    expect(await leakOf(keeper.verdict(), keeper)).to.include("had access to it during SecretKeeper.isBelow");
  });

  it("knows a value that was verified with the signature of @cofhe/sdk 0.4.0", async () => {
    const teller = await ethers.deployContract("ByteTeller");
    await bob.wrap(teller).keep(7n);
    const digest = ethers.solidityPackedKeccak256(["uint256", "uint256"], [await teller.low(), 7]);
    await teller.verify(7, new ethers.SigningKey(DECRYPT_RESULT_SIGNER_KEY).sign(digest).serialized);
    expect(await leakOf(teller.low(), carol)).to.include("it was verified");
  });

  describe("finds who sent an input", () => {
    it("through a wallet that is a contract", async () => {
      const wallet = await ethers.deployContract("PassingWallet", signers[1]);
      const input = await bob.encrypt(Encryptable.uint32(5n), { sender: wallet.target });
      await wallet.pass(keeper, keeper.interface.encodeFunctionData("keep", [input]));
      for (const sender of [bob, wallet])
        expect(await leakOf(keeper.secret(), sender)).to.include(`input of PassingWallet.pass from ${bob.address}`);
      await expect(keeper.secret()).to.be.secretFrom(alice);
    });

    async function relayedByCarol(encrypt) {
      const wallet = await ethers.deployContract("PassingWallet", signers[2]);
      await wallet.pass(keeper, keeper.interface.encodeFunctionData("keep", [await encrypt(wallet.target)]));
    }

    it("that one account encrypted for a wallet and another relayed", async () => {
      await relayedByCarol((sender) => bob.encrypt(Encryptable.uint32(5n), { sender }));
      const { lines, error } = await captureOutput(async () => {
        await expect(keeper.secret()).not.to.be.secretFrom(bob);
        await expect(keeper.secret()).to.be.secretFrom(carol);
        await keeper.showMasked();
        await expectForAllInputs([keeper.secret(), keeper.mask()], ([secret]) => secret === 5n, { fixed: [bob] });
      });
      expect({ lines, error }).to.deep.equal({ lines: [], error: undefined });
    });

    it("or says that it cannot, if another client encrypted it for a wallet", async () => {
      const sdk = await hre.cofhe.createClientWithBatteries(signers[1]);
      const items = [require("@cofhe/sdk").Encryptable.uint32(5n)];
      await relayedByCarol(async (wallet) => (await sdk.encryptInputs(items).setAccount(wallet).execute())[0]);
      const warningsOf = async (ask) => (await captureOutput(ask)).lines.join("\n");
      expect(await warningsOf(() => expectSecretFrom(keeper.secret(), bob)))
        .to.include("expectSecretFrom cannot tell who encrypted these inputs")
        .and.to.include(`the input of PassingWallet.pass from ${carol.address}`);
      const forAll = (fixed) =>
        warningsOf(() => expectForAllInputs([keeper.secret()], ([value]) => value <= MAX, { fixed }));
      expect(await forAll([bob])).to.include("cannot tell who encrypted");
      expect(await forAll([])).to.equal("");
    });

    it("after another account has tried it and failed", async () => {
      const input = await bob.encrypt(Encryptable.uint32(5n));
      await failureOf(keeper.keep(input, { gasLimit: 1_000_000 }));
      await keeper.connect(signers[1]).keep(input);
      expect(await leakOf(keeper.secret(), bob)).to.include(`from ${bob.address} in block 3`);
      await expect(keeper.secret()).to.be.secretFrom(alice);
    });

    it("that another account relayed", async () => {
      await (await hre.cofhe.mocks.getMockTaskManager()).setVerifierSigner(ethers.ZeroAddress);
      const stranger = `0x${"5a".repeat(20)}`;
      for (const sender of [bob.address, stranger]) {
        await keeper.keep(await bob.encrypt(Encryptable.uint32(5n), { sender }));
        await expect(keeper.secret()).not.to.be.secretFrom(sender);
        await expect(keeper.secret()).to.be.secretFrom(sender === stranger ? carol : alice);
      }
    });

    it("that no transaction has carried yet", async () => {
      const input = await bob.encrypt(Encryptable.uint32(5n));
      expect(await leakOf(input, bob)).to.include("It is an input; they sent it");
      await expect(input).to.be.secretFrom(alice);
    });

    it("that came in a shape of the contract's own", async () => {
      const { ctHash, signature } = await bob.encrypt(Encryptable.uint32(5n));
      await keeper.connect(signers[1]).keepInParts(ctHash, signature);
      expect(await leakOf(keeper.secret(), bob)).to.include("5, the input of SecretKeeper.keepInParts");
      await expect(keeper.secret()).to.be.secretFrom(alice);
    });

    it("behind a proxy", async () => {
      const proxied = keeper.attach(await ethers.deployContract("SomeProxy", [keeper, true]));
      await proxied.keep(await alice.encrypt(Encryptable.uint32(5n)));
      expect(await leakOf(proxied.secret(), alice)).to.include("the input of SecretKeeper.keep");
    });
  });

  it("says that the solver gave up, negated or not", async () => {
    await bob.wrap(keeper).keepProduct(3_000_000_019n, 65_521n);
    // With its full effort, it would take seconds to.
    const { solve } = solver;
    solver.solve = (circuit, condition, limits) => solve(circuit, condition, { ...limits, effort: 1000 });
    try {
      for (const call of [
        expectSecretFrom,
        inferable,
        (handle, account) => expect(handle).to.be.secretFrom(account),
        (handle, account) => expect(handle).not.to.be.secretFrom(account),
      ]) {
        expect((await failureOf(call(keeper.secret(), alice))).message).to.match(
          /The solver gave up .* 2 unknown values and 1 known result/,
        );
      }
    } finally {
      solver.solve = solve;
    }
  });

  it("refuses bad input, negated or not", async () => {
    await bob.wrap(keeper).keep(5n);
    for (const [handle, accounts, text] of [
      ["five", alice, "is not a handle"],
      [await keeper.answer(), alice, "never initialised"],
      [`0x${"ab".repeat(30)}0400`, alice, "no plaintext is known"],
      [await keeper.secret(), [alice, "bob"], 'an array of one or more, and got "bob"'],
      [await keeper.secret(), [], "got an array of 0"],
      [await keeper.secret(), undefined, "got undefined"],
    ]) {
      for (const call of [expectSecretFrom, inferable, (...args) => expect(args[0]).not.to.be.secretFrom(args[1])])
        expect((await failureOf(call(handle, accounts))).message).to.include(text);
    }
  });
});
