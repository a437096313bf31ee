const viem = require("viem");
const { generatePrivateKey, privateKeyToAccount } = require("viem/accounts");
const { hardhat } = require("viem/chains");
const { failureOf } = require("../support/output");

/** See suite.js for the argument. */
module.exports = ({ expect, connect, Encryptable, createClient }) =>
  describe("viem", () => {
    let chain, cofhe, transport, reader, wallets, alice, bob;

    async function deploy(name) {
      const { abi, bytecode } = await chain.artifacts.readArtifact(name);
      const hash = await wallets[0].deployContract({ abi, bytecode });
      const { contractAddress: address } = await reader.getTransactionReceipt({ hash });
      return viem.getContract({ abi, address, client: { public: reader, wallet: wallets[0] } });
    }

    beforeEach(async () => {
      chain = await connect();
      ({ cofhe } = chain);
      transport = viem.custom(chain.provider, { retryCount: 0 });
      reader = viem.createPublicClient({ chain: hardhat, transport });
      // Bob's key is his own, and the node does not have it.
      const accounts = [(await chain.provider.send("eth_accounts", []))[0], privateKeyToAccount(generatePrivateKey())];
      await chain.provider.send("hardhat_setBalance", [accounts[1].address, viem.toHex(10n ** 20n)]);
      wallets = accounts.map((account) => viem.createWalletClient({ account, chain: hardhat, transport }));
      [alice, bob] = await Promise.all(wallets.map((wallet) => cofhe.client(wallet)));
    });

    it("writes as the client's account, and unseals what it reads", async () => {
      const vault = await deploy("Vault");
      const hash = await bob.wrap(vault).write.put([5n], { value: 9n });
      expect(await reader.getTransaction({ hash })).to.include({ from: bob.address.toLowerCase(), value: 9n });
      expect(await bob.wrap(vault).read.holdingOf([bob.address])).to.equal(5n);
      expect((await failureOf(alice.wrap(vault).read.holdingOf([bob.address]))).code).to.equal("NotAllowed");
      expect((await bob.wrap(vault).estimateGas.put([6n])) > 50_000n).to.equal(true);
    });

    it("chooses among overloads, goes through structs, and fills a permit", async () => {
      const vault = await deploy("Vault");
      const wrapped = alice.wrap(bob.wrap(vault));
      await wrapped.write.put([alice.address, 6]);
      const handle = await vault.read.holdingOf([alice.address]);
      await wrapped.write.put([handle]);
      expect(await wrapped.read.mayRead(["permission", handle])).to.equal(true);
      await wrapped.write.order([[{ note: "rent", amount: 7n, to: wallets[1] }]]);
      expect(await wrapped.read.entries()).to.deep.equal([[{ note: "rent", amount: 7n, to: bob.address }], 1n]);
    });

    it("takes today's inputs, and signs and revokes an ACP", async () => {
      const box = await deploy("Box");
      await bob.wrap(box).write.setSum([[1n, 2n], "0x"]);
      expect((await bob.wrap(box).simulate.set([4n])).request.functionName).to.equal("set");
      expect(await bob.wrap(box).read.mayRead(["permission"])).to.equal(true);
      const permit = await bob.permits.create({ revocable: true });
      expect(await bob.unseal(box.read.value(), { permit })).to.equal(3n);
      await bob.permits.revoke(permit);
      expect((await failureOf(bob.unseal(box.read.value(), { permit }))).code).to.equal("PermissionInvalid_Disabled");
      await box.write.set(await alice.encryptFor(box, [Encryptable.uint32(8n)]));
      expect(await alice.unseal(box.read.value())).to.equal(8n);
    });

    it("works in trace and the matchers", async () => {
      const tally = await deploy("Tally");
      const hash = await tally.write.increment();
      for (const transaction of [hash, reader.getTransactionReceipt({ hash })])
        expect((await cofhe.mocks.trace(transaction)).operations.map(({ name }) => name)).to.deep.equal(["add"]);
      await expect(tally.read.count()).to.decryptTo(1n);
      await expect(tally.read.count()).to.be.allowedFor(wallets[0]);
      await expect(tally.read.count()).to.be.allowedFor(tally);
      await expect(tally.read.count()).not.to.be.allowedFor(wallets[1]);
      await expect(tally.write.incrementCarelessly()).not.to.be.revertedWithCofheError("ACLNotAllowed");
      await expect(tally.write.increment())
        .to.be.revertedWithCofheError("ACLNotAllowed")
        .withArgs(await tally.read.count(), tally);
    });

    it("mixes with ethers, and finds the compiler's ABI for one from parseAbi", async () => {
      const { address } = await deploy("Tally");
      await bob.wrap(await chain.ethers.getContractAt("Tally", address)).set(3n);
      const abi = viem.parseAbi(["function count() view returns (bytes32)", "function increment()"]);
      const plain = viem.getContract({ abi, address, client: wallets[0] });
      expect(await bob.wrap(plain).read.count()).to.equal(3n);
      const fromEthers = (await cofhe.client()).wrap(plain);
      await fromEthers.write.increment();
      expect(await fromEthers.read.count()).to.equal(4n);
    });

    it("works outside Hardhat, on the wallet's transport and first account", async () => {
      const client = await createClient(viem.createWalletClient({ transport }));
      const tally = client.wrap(await deploy("Tally"));
      await tally.write.set([11]);
      expect([client.address, await tally.read.count()]).to.deep.equal([alice.address, 11n]);
    });

    it("has the mocks as { address, abi }", async () => {
      const { MockTaskManager, MockACL, MockZkVerifier, MockThresholdNetwork } = cofhe.mocks;
      expect(await reader.readContract({ ...MockTaskManager, functionName: "acl" })).to.equal(
        viem.getAddress(MockACL.address),
      );
      for (const mock of [MockACL, MockZkVerifier, MockThresholdNetwork])
        expect(await reader.readContract({ ...mock, functionName: "exists" })).to.equal(true);
    });

    it("names what is wrong with a client, a contract or a call", async () => {
      const tally = await deploy("Tally");
      const ownKey = await cofhe.client(chain.ethers.Wallet.createRandom());
      for (const [action, message] of [
        [() => cofhe.client(reader), "a viem wallet client, and got a client that cannot sign"],
        [() => cofhe.client(wallets[1].account), "a viem wallet client, and got an account with no client"],
        [() => cofhe.client(alice.address), `an ethers 6 signer or a viem wallet client, and got "${alice.address}"`],
        [() => alice.wrap(cofhe.mocks.MockACL), "getContract({ address, abi, client })"],
        [() => alice.wrap(tally).write.set(5), "as one array, as in write.set([5])"],
        [() => alice.wrap(tally).write.set([-1]), "set.value is -1"],
        [() => alice.wrap(tally).write.absent(), 'no function "absent"'],
        [() => alice.wrap(tally).write.increment({ account: bob.address }), "otherClient.wrap(contract)"],
        [() => ownKey.wrap(tally).write.increment(), "viem cannot sign with the key of an ethers Wallet"],
      ]) {
        expect((await failureOf(action)).message).to.include(message);
      }
    });
  });
