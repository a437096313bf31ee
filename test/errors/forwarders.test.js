const { expect } = require("chai");
const { Encryptable } = require("hardhat-cofhe");
const fs = require("node:fs");
const { freshChain } = require("../support/chain");
const { explanationOf } = require("../support/explanation");
const { failureOf } = require("../support/output");

const LINES = fs.readFileSync(require.resolve("../solidity/Forwarded.sol"), "utf8").split("\n");
const grantIn = (name) => LINES.findIndex((line) => line.endsWith(`// ${name}`)) + 1;

describe("behind a forwarder", () => {
  let mailbox, forwarder, alice, signers;
  beforeEach(async () => ({ mailbox, forwarder, alice, signers } = await freshChain("Mailbox", "Forwarder")));

  const ARGUMENTS = {
    keepInput: () => alice.encrypt([Encryptable.uint32(5n)], { sender: forwarder }),
    keepPlain: () => [5],
    claim: () => mailbox.keepForLater(5).then(() => []),
  };
  async function forward(name, sender) {
    const data = mailbox.interface.encodeFunctionData(name, await ARGUMENTS[name]());
    await forwarder.connect(signers[sender]).execute(mailbox, data);
  }

  for (const name of Object.keys(ARGUMENTS)) {
    for (const [sender, who] of ["the reader", "a relayer"].entries()) {
      it(`a refused read names the forwarder and the grant in ${name}, sent by ${who}`, async () => {
        await forward(name, sender);
        expect((await failureOf(alice.unseal(mailbox.kept()))).message)
          .to.include(`Mailbox.${name} through Forwarder (${forwarder.target})`)
          .and.to.include(`(test/solidity/Forwarded.sol:${grantIn(name)}) call FHE.allow(value, user)`)
          .and.not.to.include("allowSender");
      });
    }
  }

  for (const name of ["keepInput", "keepPlain"]) {
    it(`a missing FHE.allowThis in ${name} is laid at the contract that stored the value`, async () => {
      await forward(name, 1);
      expect((await explanationOf(() => mailbox.double())).slice(-2)).to.deep.equal([
        `Fix:    In Mailbox.${name}, call FHE.allowThis(value) on the value that you store.`,
        `At:     test/solidity/Forwarded.sol:${grantIn(name) - 1}`,
      ]);
    });
  }
});
