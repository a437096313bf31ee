const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { createClient } = require("hardhat-cofhe/client");
const fs = require("node:fs");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const LINES = fs.readFileSync(require.resolve("../solidity/SharedHandles.sol"), "utf8").split("\n");
const at = (name) => `(test/solidity/SharedHandles.sol:${LINES.findIndex((line) => line.endsWith(`// ${name}`)) + 1})`;

const WARNING = "The refusal may be right, and the permit the wrong account's";

describe("advice on a refused read", () => {
  let auction, ledger, clicks, visits, signers, alice, bob, carol;
  const messageOf = async (action) => (await failureOf(action)).message;
  /** The line of a list that is about this place. */
  const itemOf = (message, name) => message.split("\n").find((line) => line.includes(at(name)));

  async function place(client, method, amount) {
    const signer = signers.find(({ address }) => address === client.address);
    await auction.connect(signer)[method](...(await client.encrypt([Encryptable.uint32(amount)])));
  }

  beforeEach(async () => {
    const chain = await freshChain("ForgetfulAuction", "PrivateLedger", "Clicks", "Visits");
    ({ forgetfulauction: auction, privateledger: ledger, clicks, visits, signers, alice, bob, carol } = chain);
  });

  describe("of a copy", () => {
    for (const [form, from, to, close, read] of [
      ["from a mapping", "bid", "close", () => auction.connect(signers[2]).close(bob.address), () => auction.price()],
      [
        "from a list, through a helper",
        "offer",
        "_settle",
        () => auction.connect(signers[2]).closeOffer(0),
        () => auction.prices(1),
      ],
    ]) {
      it(`${form}, has the grant where it was copied, and none where it was made`, async () => {
        await place(bob, from, 7n);
        await close();
        const message = await messageOf(alice.unseal(read()));
        expect(message).to.include("2 variables hold this handle, and we cannot tell which one was read");
        expect(itemOf(message, to)).to.include("call FHE.allow(value, seller).");
        expect(itemOf(message, from)).to.include("Do not grant it on that line").and.not.include("FHE.allow");
        const toAll = await messageOf(alice.decryptForTx(read(), { permit: null }));
        expect(itemOf(toAll, to)).to.include("FHE.allowPublic(value)");
        expect(itemOf(toAll, from)).not.to.include("FHE.allow");
      });
    }

    it("names only the variable that still holds it, and the seller by name though she sent it", async () => {
      await place(bob, "bid", 7n);
      await auction.closeAndClear(bob.address);
      expect(await messageOf(alice.unseal(auction.price())))
        .to.include(`In ForgetfulAuction.closeAndClear ${at("closeAndClear")}, call FHE.allowSender(value), or`)
        .and.include("FHE.allow(value, seller) if")
        .and.not.include(at("bid"));
    });

    it("has no grant for the bid once the copy is overwritten", async () => {
      await place(bob, "bid", 7n);
      await place(carol, "bid", 8n);
      await auction.close(bob.address);
      const old = await auction.price();
      await auction.close(carol.address);
      expect(await messageOf(alice.unseal(old)))
        .to.include(`\`bids[msg.sender]\`, the entry of ${bob.address}`)
        .and.not.include("FHE.allow(value, seller)");
    });
  });

  describe("of a handle that equal operations share", () => {
    it("lists each contract's variable with its line", async () => {
      await clicks.click();
      await visits.visit();
      const message = await messageOf(alice.unseal(clicks.clicks()));
      expect(message).to.include("2 variables hold this handle, and we cannot tell which one was read");
      expect(itemOf(message, "click")).to.include(`\`clicks\` of Clicks (${clicks.target})`);
      expect(itemOf(message, "visit")).to.include(`\`visits\` of Visits (${visits.target})`);

      await visits.visit();
      expect(await messageOf(alice.unseal(clicks.clicks())))
        .to.include(`In Clicks.click ${at("click")}, call FHE.allowSender(value).`)
        .and.not.include("Visits.visit");
    });

    it("tells deployments apart, and counts those that it leaves out", async () => {
      const all = [];
      for (let count = 0; count < 7; count++) all.push(await hre.ethers.deployContract("Clicks"));
      for (const each of all) await each.click();
      const message = await messageOf(alice.unseal(all[0].clicks()));
      expect(message).to.include("7 variables hold").and.include("and 2 more lines");
      for (const { target } of all.slice(2)) expect(message).to.include(`\`clicks\` of Clicks (${target})`);
    });

    it("goes by the reader's own entry, where one line stored several", async () => {
      for (const { address } of [bob, carol]) await ledger.creditSilently(address, 5);
      expect(await messageOf(bob.unseal(ledger.balances(bob.address))))
        .to.include(`In PrivateLedger.creditSilently ${at("creditSilently")}, call FHE.allow(value, to).`)
        .and.not.include("Do not grant");
    });

    it("says when it has not searched every block", async () => {
      await clicks.click();
      for (let count = 0; count < 257; count++)
        await rpc("eth_sendTransaction", { from: alice.address, to: bob.address, gas: "0x5208" });
      expect(await messageOf(alice.unseal(clicks.clicks())))
        .to.include(at("click"))
        .and.include("Only the last 256 blocks with transactions were searched");
    });
  });

  describe("of another account's value", () => {
    for (const [form, write, read] of [
      ["in a mapping", () => ledger.credit(bob.address, 5), () => ledger.balances(bob.address)],
      [
        "in a struct, less a fee",
        () => ledger.save(bob.address, 5),
        async () => (await ledger.accounts(1, bob.address)).savings,
      ],
    ]) {
      it(`${form}, says who may read it, and has no grant for that line, even to its sender`, async () => {
        await write();
        for (const stranger of [alice, carol]) {
          expect(await messageOf(stranger.unseal(read())))
            .to.include(`). It is readable by PrivateLedger, ${bob.address}. ${WARNING}`)
            .and.include("Do not grant it on that line")
            .and.not.match(/allowPublic|allowSender/);
        }
      });
    }

    it("has no warning for the account's own entry, which another may read by an equal handle", async () => {
      await ledger.credit(carol.address, 5);
      await ledger.credit(carol.address, 6);
      await ledger.creditSilently(bob.address, 5);
      expect(await messageOf(bob.unseal(ledger.balances(bob.address))))
        .to.include(`${carol.address}. In PrivateLedger.creditSilently`)
        .and.not.include("allowPublic");
    });

    it("in a list, warns first, and says what a grant would open", async () => {
      await ledger.connect(signers[1]).jot(5);
      expect(await messageOf(carol.unseal(ledger.notes(0))))
        .to.include(`). It is readable by PrivateLedger, ${bob.address}. ${WARNING}`)
        .and.include("That opens every value that this line stores")
        .and.not.include("allowPublic");
    });

    it("names a reader that was granted later, and is none of the node's accounts", async () => {
      const { address } = hre.ethers.Wallet.createRandom();
      await place(bob, "bid", 7n);
      await auction.show(bob.address, address);
      expect((await messageOf(carol.unseal(auction.bids(bob.address)))).split(WARNING)[0]).to.include(address);
    });

    it("warns in a client that has no project too", async () => {
      await ledger.credit(bob.address, 5);
      const client = await createClient(signers[2]);
      expect(await messageOf(client.unseal(ledger.balances(bob.address))))
        .to.include(`). Of the node's accounts, ${bob.address} may read it. ${WARNING}`)
        .and.not.include("allowPublic");
    });
  });
});
