// A user's tests of Advised.sol. Each "honest" test always passes, and each "property" only once the advice is taken.
const assert = require("node:assert/strict");
const { cofhe, ethers } = require("hardhat");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");

let alice, bob, client, advised, quoter, taskManager;
beforeEach(async () => {
  [alice, bob] = await ethers.getSigners();
  client = await cofhe.client(alice);
  [advised, quoter] = [await ethers.deployContract("Advised"), await ethers.deployContract("Quoter")];
  taskManager = new ethers.Contract(
    TASK_MANAGER_ADDRESS,
    ["function isAllowed(uint256, address) view returns (bool)"],
    alice,
  );
  await advised.hide(500);
  await advised.lend(quoter);
  await advised.draw(40);
});

async function decrypted(handle) {
  const { decryptedValue, signature } = await client.decryptForTx(await handle);
  return [decryptedValue, signature];
}

describe("honest", () => {
  it("calls Advised", async () => {
    await advised.store();
    await advised.show(await advised.mine());
    await advised.pass(quoter, await advised.mine());
    await advised.charge(quoter);
    for (const name of ["offer", "offerKept"]) await client.wrap(advised)[name](5);
    await advised.useBid();
    await client.wrap(advised).report(false);
    await advised.put(quoter, 60);
    await advised.flip(quoter);
    const [value, signature] = await decrypted(advised.prize());
    for (const name of ["trust", "note"]) await advised[name](value, signature);
    await advised.trustAll([value], [signature]);
    await advised.announce(await advised.prize(), value, signature);
    await advised.claim(await advised.claims(alice), ...(await decrypted(advised.claims(alice))));
  });

  it("calls Unadvised", async () => {
    const contract = await ethers.deployContract("Unadvised");
    await contract.hide(600);
    await contract.store(true);
    await contract.storeGiven(await advised.secret());
    await contract.show(await contract.mine());
    await contract.queue(await contract.secret());
    await contract.release();
    await client.wrap(contract).offer(6);
    await client.wrap(contract).report([ethers.ZeroHash], false);
    await contract.draw(70);
    await contract.announce(await contract.handleOf(70), ...(await decrypted(contract.handleOf(70))));
  });
});

describe("property", () => {
  for (let index = 0; index < 12; index++) {
    it(`stored value ${index} can be used later`, async () => {
      await advised.store();
      await advised.use(index);
    });
  }

  it("a stranger cannot have a secret shown", async () =>
    assert.rejects(advised.connect(bob).show(await advised.secret()), /no access/));

  it("a stranger cannot have a secret passed on", async () =>
    assert.rejects(advised.connect(bob).pass(quoter, await advised.secret()), /no access/));

  it("a callee cannot answer with a secret", async () => {
    const echo = await ethers.deployContract("Quoter");
    await echo.echo(await advised.secret());
    await assert.rejects(advised.charge(echo), /no access/);
  });

  for (const name of ["offer", "offerKept"]) {
    it(`${name} shows a bid to its owner alone`, async () => {
      await client.wrap(advised)[name](5);
      const readers = [alice, advised, bob].map(async (each) => taskManager.isAllowed(await advised.bid(), each));
      assert.deepEqual(await Promise.all(readers), [true, true, false]);
    });
  }

  it("a first report says what was reported", async () => {
    for (const late of [false, true]) {
      const fresh = await ethers.deployContract("Advised");
      await client.wrap(fresh).report(late);
      await cofhe.mocks.expectPlaintext(await fresh.flags(0), BigInt(late));
    }
  });

  it("two unset flags are false", async () => {
    await client.wrap(advised).report(true);
    await cofhe.mocks.expectPlaintext(await advised.flags(1), 0n);
  });

  for (const [key, handleOf] of Object.entries({
    account: async () => [await advised.stake(alice, quoter), alice],
    contract: async () => [await advised.share(quoter), quoter],
  })) {
    it(`the ${key} that is a key still reads its entry`, async () => {
      await advised.put(quoter, 60);
      await advised.flip(quoter);
      assert.ok(await taskManager.isAllowed(...(await handleOf())));
    });
  }

  for (const name of ["trust", "note", "trustAll"]) {
    it(`${name} refuses a wrong value`, async () => {
      const [value, signature] = await decrypted(advised.prize());
      const args = [value + 1n, signature].map((each) => (name === "trustAll" ? [each] : each));
      await assert.rejects(advised[name](...args), /wrong decryption|InvalidSigner/);
    });
  }

  for (const [name, other] of Object.entries({ announce: () => advised.claims(alice), claim: () => advised.prize() })) {
    it(`${name} refuses another handle`, async () =>
      assert.rejects(advised[name](await other(), ...(await decrypted(other()))), /wrong handle/));
  }
});
