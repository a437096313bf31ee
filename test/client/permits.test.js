const { expect } = require("chai");
const hre = require("hardhat");
const { ACP_REVOKER_ADDRESS, createClient, memoryStorage } = require("hardhat-cofhe/client");
const fs = require("node:fs");
const { issuerTypes, permitDomain } = require("../../dist/protocol/permission");
const { chainTime, freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { ethers } = hre;
const DAY = 86_400;
const codeOf = async (action) => (await failureOf(action)).code;

describe("permits", () => {
  let vault, validator, alice, bob, carol, signers, handle;
  const share = async (options) =>
    alice.permits.export(await alice.permits.create({ type: "sharing", recipient: bob.address, ...options }));
  const edit = (text, changes) => JSON.stringify({ ...JSON.parse(text), ...changes });
  const skip = async (seconds) => rpc("evm_mine", (await chainTime()) + seconds);

  beforeEach(async () => {
    ({ vault, validator, alice, bob, carol, signers } = await freshChain("Vault", "Validator"));
    await alice.wrap(vault).put(11);
    await carol.wrap(vault).put(33);
    handle = await vault.holdingOf(alice);
  });

  describe("refusals", () => {
    it("expired", async () => {
      const text = await share({ expiration: (await chainTime()) + 60 });
      await bob.permits.import(text);
      await skip(60);
      expect(await bob.unseal(handle)).to.equal(11n);
      await skip(1);
      for (const action of [() => bob.unseal(handle), () => bob.permits.import(text)])
        expect(await codeOf(action)).to.equal("PermissionInvalid_Expired");
    });

    it("tampered", async () => {
      const text = await share();
      for (const changes of [{ issuer: carol.address }, { expiration: 2 ** 40 }]) {
        expect(await codeOf(bob.permits.import(edit(text, changes)))).to.equal("PermissionInvalid_IssuerSignature");
      }
      const permit = await bob.permits.import(text);
      const rekeyed = { ...permit, sealingPair: (await carol.permits.create()).sealingPair };
      expect(await codeOf(carol.unseal(handle, { permit: rekeyed }))).to.equal("PermissionInvalid_RecipientSignature");
    });

    it("wrong recipient", async () => {
      expect(await codeOf(carol.permits.import(await share()))).to.equal("WrongRecipient");
      expect(await codeOf(bob.unseal(handle, { permit: alice.permits.list()[0] }))).to.equal("WrongRecipient");
    });

    it("wrong chain or ACL", async () => {
      const text = await share();
      for (const changes of [{ chainId: 1 }, { acl: vault.target }])
        expect(await codeOf(bob.permits.import(edit(text, changes)))).to.equal("WrongChain");
      // Without its chainId, the signature still holds it to its chain.
      const { version: _version, chainId: _chainId, acl, ...terms } = JSON.parse(text);
      const issuerSignature = await signers[0].signTypedData(permitDomain(1, acl, terms), issuerTypes(terms), terms);
      expect(await codeOf(bob.permits.import({ ...terms, issuerSignature }))).to.equal(
        "PermissionInvalid_IssuerSignature",
      );
    });

    it("disabled by its validator", async () => {
      await bob.permits.import(await share({ validatorId: 2n ** 200n, validatorContract: validator }));
      await validator.disable(1);
      expect(await bob.unseal(handle)).to.equal(11n);
      await validator.disable(2n ** 200n);
      expect(await codeOf(bob.unseal(handle))).to.equal("PermissionInvalid_Disabled");
    });

    it("a validator that does not answer", async () => {
      const options = { validatorId: 1, validatorContract: carol.address };
      expect(await codeOf(alice.unseal(handle, { permit: await alice.permits.create(options) }))).to.equal(
        "PermitValidatorFailed",
      );
      expect(await codeOf(bob.permits.import(await share(options)))).to.equal("PermitValidatorFailed");
    });

    it("bad options, by name", async () => {
      for (const [options, field] of [
        [{ type: "recipient" }, "type"],
        [{ type: "sharing" }, "recipient"],
        [{ recipient: alice.address }, "recipient"],
        [{ type: "self", recipient: bob.address }, "recipient"],
        [{ expiration: -1 }, "expiration"],
        [{ expiration: Date.now() + 60_000 }, "expiration"],
        [{ validatorId: 1 }, "validatorContract"],
        [{ name: 5 }, "name"],
        [{ expiry: 5 }, "expiry"],
      ]) {
        expect((await failureOf(alice.permits.create(options))).message).to.include(`"${field}"`);
      }
      expect(alice.permits.list()).to.deep.equal([]);
    });

    it("damaged text, by field, leaving the stored permits as they were", async () => {
      const text = await share();
      const own = await bob.permits.create();
      for (const [damaged, message] of [
        [edit(text, { issuer: "0x123" }), '"issuer" is "0x123"'],
        [edit(text, { expiration: "soon" }), '"expiration"'],
        [edit(text, { recipient: undefined }), '"recipient" is missing'],
        [edit(text, { issuerSignature: "0xzz" }), '"issuerSignature"'],
        [edit(text, { version: 3 }), '"version" is 3'],
        [text.slice(0, text.indexOf("issuerSignature") + 40), 'not valid JSON at "issuerSignature"'],
        ["[]", "a JSON object"],
        [" ".repeat(70_000), "at most 65536 characters"],
      ]) {
        expect((await failureOf(bob.permits.import(damaged))).message).to.include(message);
      }
      expect([bob.permits.list(), bob.permits.active()]).to.deep.equal([[own], own]);
    });

    it("damaged storage, which it leaves alone", async () => {
      for (const [text, message] of [
        ["{", "is not JSON"],
        ['{"version":2,"permits":[],"revokerIds":5}', '"revokerIds"'],
      ]) {
        const storage = { getItem: () => text, setItem: () => expect.fail("overwrote the stored text") };
        const client = await createClient(signers[0], { storage });
        expect((await failureOf(client.permits.create())).message).to.include(message);
      }
    });
  });

  it("lets a recipient read the issuer's values and no one else's", async () => {
    expect(await codeOf(bob.unseal(handle))).to.equal("NotAllowed");
    const permit = await bob.permits.import(await share());
    expect(permit).to.include({ type: "recipient", issuer: alice.address, hash: bob.permits.active().hash });
    expect(await bob.unseal(handle)).to.equal(11n);
    expect((await failureOf(bob.unseal(vault.holdingOf(carol)))).message).to.match(/^NotAllowed.*used a shared permit/);
  });

  it("imports pasted and saved text the same", async () => {
    const text = await share({ name: "Prüfer" });
    const { hash } = await bob.permits.import(text);
    const lowerCase = text.replace(/0x\w+/g, (hex) => hex.toLowerCase());
    for (const variant of [
      `\ufeff${text}`,
      text.replaceAll("\n", "\r\n"),
      `  ${text}\n\n`,
      lowerCase,
      Buffer.from(`\ufeff${text}`, "utf16le"),
    ]) {
      expect((await bob.permits.import(variant)).hash).to.equal(hash);
    }
    expect(bob.permits.list()).to.have.length(1);
  });

  it("opens a permit exported in format 1, and permits stored in format 1", async () => {
    const stored = (name) => fs.readFileSync(require.resolve(`../formats/${name}`), "utf8");
    expect(await bob.permits.import(stored("permit-v1.json"))).to.include({ name: "Auditor", expiration: 4102444800 });
    expect(await bob.unseal(handle)).to.equal(11n);
    const client = await createClient(signers[1], { storage: { getItem: () => stored("permit-store-v1.json") } });
    expect(await client.unseal(handle)).to.equal(11n);
  });

  it("exports no key, and no signature that reads by itself", async () => {
    const permit = await alice.permits.create({ name: "mine" });
    const text = alice.permits.export(permit);
    expect(JSON.parse(text)).to.include({ version: 1, type: "self" });
    for (const secret of [permit.sealingPair.privateKey, permit.issuerSignature])
      expect(text).not.to.include(secret.slice(2));
    expect(await alice.unseal(handle, { permit: await alice.permits.import(text) })).to.equal(11n);
  });

  it("keeps several for each account, with one active", async () => {
    const storage = memoryStorage();
    const [first, second, other] = await Promise.all(
      [0, 0, 1].map((index) => createClient(signers[index], { storage })),
    );
    const [a, b] = [await first.permits.create({ name: "a" }), await first.permits.create({ name: "b" })];
    await first.permits.create({ recipient: bob });
    expect([second.permits.list().length, second.permits.active(), other.permits.list()]).to.deep.equal([3, b, []]);
    first.permits.select(a.hash);
    expect(second.permits.active()).to.deep.equal(a);
    first.permits.remove(a.hash);
    expect([second.permits.list().length, second.permits.active()]).to.deep.equal([2, undefined]);
    expect(await codeOf(() => first.permits.select(a.hash))).to.equal("PermitNotFound");
  });

  it("keeps permits with equal terms apart, made in one second with the chain's clock ahead", async () => {
    await skip(DAY);
    const made = [];
    for (const options of [{}, {}, { recipient: bob }, { recipient: bob }])
      made.push(await alice.permits.create(options));
    expect(alice.permits.list()).to.deep.equal(made);
    alice.permits.remove(made[2].hash);
    expect(alice.permits.list()).to.deep.equal([made[0], made[1], made[3]]);
  });

  it("gives no revoker id twice, though the permit that had it was removed", async () => {
    const shared = await alice.permits.create({ recipient: bob, revocable: true });
    await bob.permits.import(alice.permits.export(shared));
    alice.permits.remove(shared.hash);
    await alice.permits.revoke(await alice.permits.create({ revocable: true }));
    expect(await bob.unseal(handle)).to.equal(11n);
  });

  describe("with two clients on one store", () => {
    let first, second, obstacle;

    /** Holds the second client's next signature or request. Gives the function that lets it go on, once it is held. */
    const hold = (step) => new Promise((onHeld) => (obstacle = { step, onHeld }));

    async function pass(step) {
      if (obstacle?.step !== step) return;
      const { onHeld } = obstacle;
      obstacle = undefined;
      await new Promise(onHeld);
    }

    beforeEach(async () => {
      const storage = memoryStorage();
      const signer = {
        getAddress: async () => alice.address,
        signTypedData: async (...args) => (await pass("signature"), signers[0].signTypedData(...args)),
      };
      const provider = { request: async (args) => (await pass(args.method), hre.network.provider.request(args)) };
      first = await createClient(signers[0], { storage });
      second = await createClient(signer, { provider, storage });
    });

    it("neither erases a new permit nor brings a removed one back", async () => {
      const removed = await first.permits.create();
      const held = hold("signature");
      const creating = second.permits.create();
      const release = await held;
      first.permits.remove(removed.hash);
      const added = await first.permits.create();
      release();
      const last = await creating;
      expect(first.permits.list()).to.deep.equal([added, last]);
    });

    it("revokes one permit alone, though both were signed at once", async () => {
      const held = hold("signature");
      const creating = second.permits.create({ revocable: true });
      const release = await held;
      const revoked = await first.permits.create({ revocable: true });
      release();
      const permit = await creating;
      await first.permits.revoke(revoked);
      expect(await second.unseal(handle, { permit })).to.equal(11n);
    });

    it("gives each an id when both must move the chain's clock for one", async () => {
      await new ethers.Contract(ACP_REVOKER_ADDRESS, ["function revokeAllExisting()"], signers[0]).revokeAllExisting();
      const held = hold("evm_mine");
      const creating = second.permits.create({ revocable: true });
      const release = await held;
      const revoked = await first.permits.create({ revocable: true });
      await first.permits.revoke(revoked);
      release();
      expect(await second.unseal(handle, { permit: await creating })).to.equal(11n);
    });

    it("leaves a chosen permit active when the other signs one by itself", async () => {
      const held = hold("signature");
      const reading = second.unseal(handle);
      const release = await held;
      const chosen = await first.permits.create({ name: "chosen" });
      release();
      expect([await reading, first.permits.active()]).to.deep.equal([11n, chosen]);
    });

    it("reads on when the other has just renewed the automatic permit", async () => {
      await first.unseal(handle);
      await skip(2 * DAY);
      const held = hold("eth_call");
      const reading = second.unseal(handle);
      const release = await held;
      await first.unseal(handle);
      release();
      expect([await reading, first.permits.list()]).to.deep.equal([11n, [first.permits.active()]]);
    });
  });

  it("names an expiry in milliseconds, and takes a number that means never", async () => {
    expect((await carol.permits.create({ expiration: 10 ** 12 })).expiration).to.equal(10 ** 12);
    expect((await failureOf(carol.permits.create({ expiration: 1_900_000_000_500n }))).message).to.include(
      "in seconds, not milliseconds: pass 1900000000, or a Date",
    );
  });

  it("lasts a day by the chain's clock, and renews only what it signed by itself", async () => {
    await skip(400 * DAY);
    expect((await carol.permits.create()).expiration).to.equal((await chainTime()) + DAY);
    await alice.unseal(handle);
    await skip(2 * DAY);
    expect(await vault.mayRead(await alice.encrypt("permission"), handle)).to.equal(true);
    await skip(2 * DAY);
    expect(await alice.unseal(handle)).to.equal(11n);
    expect(alice.permits.list()).to.have.length(1);
    expect(await codeOf(carol.unseal(vault.holdingOf(carol)))).to.equal("PermissionInvalid_Expired");
  });

  it("counts a jump in time that no block has shown yet", async () => {
    await rpc("evm_increaseTime", 3 * DAY);
    await alice.permits.create();
    await rpc("evm_mine");
    expect(await alice.unseal(handle)).to.equal(11n);
  });

  it("takes an ERC-1271 wallet as issuer and as recipient", async () => {
    const wallet = await ethers.deployContract("SmartWallet", [carol.address]);
    const signedBy = (owner) =>
      createClient({
        provider: ethers.provider,
        getAddress: () => wallet.getAddress(),
        signTypedData: owner.signTypedData.bind(owner),
      });
    await alice.wrap(vault).put(wallet, 44);
    const client = await signedBy(signers[2]);
    expect(await client.unseal(vault.holdingOf(wallet))).to.equal(44n);
    expect(await codeOf((await signedBy(signers[1])).unseal(vault.holdingOf(wallet)))).to.equal(
      "PermissionInvalid_IssuerSignature",
    );
    await client.permits.import(await share({ recipient: wallet }));
    expect(await client.unseal(handle)).to.equal(11n);
  });

  it("signs a decryption for a transaction, and needs no permit for a public one", async () => {
    expect(await codeOf(bob.decryptForTx(handle))).to.equal("NotAllowed");
    const own = await alice.decryptForTx(handle);
    await vault.open();
    const stranger = await hre.cofhe.client(signers[5]);
    expect([await stranger.decryptForTx(handle), stranger.permits.list()]).to.deep.equal([own, []]);
    await expect(vault.publish(own.ctHash, 12, own.signature)).to.be.revertedWithCofheError("InvalidSigner");
    await vault.publish(own.ctHash, own.decryptedValue, own.signature);
    expect(await vault.published(handle)).to.equal(11n);
  });
});
