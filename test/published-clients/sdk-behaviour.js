// Runs as a user's test file, in a project that has one version of @cofhe/sdk.
const { Encryptable, FheTypes } = require("@cofhe/sdk");
const { Ethers6Adapter } = require("@cofhe/sdk/adapters");
const { chains } = require("@cofhe/sdk/chains");
const { PermitUtils } = require("@cofhe/sdk/permits");
const { expect } = require("chai");
const hre = require("hardhat");
const assert = require("node:assert/strict");
const viem = require("viem");
const { hardhat } = require("viem/chains");

const { cofhe, ethers } = hre;

async function connected(publicClient, walletClient) {
  const client = cofhe.createClient(
    await cofhe.createConfig({ supportedChains: [chains.hardhat], mocks: { encryptDelay: 0 } }),
  );
  await client.connect(publicClient, walletClient);
  await client.permits.createSelf({ issuer: walletClient.account.address });
  return client;
}

const CLIENTS = {
  batteries: (signer) => cofhe.createClientWithBatteries(signer),
  ethers: (signer) =>
    Ethers6Adapter(ethers.provider, signer).then(({ publicClient, walletClient }) =>
      connected(publicClient, walletClient),
    ),
  viem: ({ address: account }) => {
    const { url } = hre.network.config;
    const transport = url ? viem.http(url, { retryCount: 0 }) : viem.custom(hre.network.provider, { retryCount: 0 });
    const chain = { ...hardhat, contracts: { multicall3: { address: "0xcA11bde05977b3631167028862bE2a173976CA11" } } };
    return connected(
      viem.createPublicClient({ chain, transport, batch: { multicall: true } }),
      viem.createWalletClient({ chain, transport, account }),
    );
  },
};

for (const [name, clientOf] of Object.entries(CLIENTS)) {
  it(`through ${name}`, async () => {
    const [, aliceSigner, bobSigner] = await ethers.getSigners();
    const [alice, bob] = [await clientOf(aliceSigner), await clientOf(bobSigner)];
    const counter = await ethers.deployContract("Counter", aliceSigner);
    const taskManager = await cofhe.mocks.getMockTaskManager();
    const view = async (client) => client.decryptForView(await counter.count(), FheTypes.Uint32).execute();
    const publish = async ({ ctHash, decryptedValue, signature }) => {
      await expect(
        taskManager.publishDecryptResult(ctHash, decryptedValue + 1n, signature),
      ).to.be.revertedWithCofheError("InvalidSigner");
      await taskManager.publishDecryptResult(ctHash, decryptedValue, signature);
      return (await counter.revealedCount())[0];
    };

    const [input] = await alice.encryptInputs([Encryptable.uint32(41n)]).execute();
    await expect(counter.connect(bobSigner).reset(input)).to.be.revertedWithCofheError("InvalidSigner");
    await counter.reset(input);
    assert.equal(await view(alice), 41n);
    await expect(view(bob)).to.be.revertedWithCofheError("NotAllowed");
    assert.equal(
      await publish(
        await alice
          .decryptForTx(await counter.count())
          .withPermit()
          .execute(),
      ),
      41n,
    );

    await counter.increment();
    const withoutPermit = async () =>
      bob
        .decryptForTx(await counter.count())
        .withoutPermit()
        .execute();
    await assert.rejects(withoutPermit(), /NotAllowed/);
    await counter.reveal();
    assert.equal(await publish(await withoutPermit()), 42n);

    await counter.increment();
    const shared = await alice.permits.createSharing({ issuer: aliceSigner.address, recipient: bobSigner.address });
    const imported = await bob.permits.importShared(PermitUtils.export(shared));
    assert.equal(await view(bob), 43n);
    const { publicClient } = await cofhe.hardhatSignerAdapter(bobSigner);
    assert.equal(await PermitUtils.checkValidityOnChain(imported, publicClient), true);
    await assert.rejects(
      PermitUtils.checkValidityOnChain({ ...imported, expiration: 1 }, publicClient),
      /^Error: PermissionInvalid_Expired$/,
    );
  });
}

it("gets a wallet client that can send, and keeps a viem one that it is given", async () => {
  const [first, second] = await ethers.getSigners();
  const { publicClient, walletClient } = await cofhe.hardhatSignerAdapter(first);
  const hash = await walletClient.sendTransaction({ to: second.address, value: 1n });
  assert.equal((await publicClient.waitForTransactionReceipt({ hash })).status, "success");

  const own = viem.createWalletClient({
    chain: hardhat,
    transport: viem.custom(hre.network.provider),
    account: second.address,
  });
  assert.equal((await cofhe.createClientWithBatteries(own)).getSnapshot().walletClient, own);
});

it("takes another sender's input once the verifier's signer is zero", async () => {
  const client = await cofhe.createClientWithBatteries((await ethers.getSigners())[1]);
  const [counter, taskManager] = [await ethers.deployContract("Counter"), await cofhe.mocks.getMockTaskManager()];
  const verifier = await taskManager.verifierSigner();
  await taskManager.setVerifierSigner(ethers.ZeroAddress);
  await counter.reset(...(await client.encryptInputs([Encryptable.uint32(3n)]).execute()));
  await taskManager.setVerifierSigner(verifier);
  await cofhe.mocks.expectPlaintext(counter.count(), 3n);
});

it("shares permits with the built-in client, both ways", async () => {
  const [aliceSigner, bobSigner] = await ethers.getSigners();
  const counter = await ethers.deployContract("Counter");
  await (await cofhe.client(aliceSigner)).wrap(counter).reset(8);
  const [sdkAlice, sdkBob] = [
    await cofhe.createClientWithBatteries(),
    await cofhe.createClientWithBatteries(bobSigner),
  ];
  const [alice, bob] = [await cofhe.client(aliceSigner), await cofhe.client(bobSigner)];
  assert.deepEqual(sdkAlice.config.mocks, { decryptDelay: 0, encryptDelay: 0 });

  await bob.permits.import(
    PermitUtils.export(await sdkAlice.permits.createSharing({ issuer: alice.address, recipient: bob.address })),
  );
  assert.equal(await bob.unseal(counter.count()), 8n);
  await sdkBob.permits.importShared(alice.permits.export(await alice.permits.create({ recipient: bob })));
  assert.equal(await sdkBob.decryptForView(await counter.count(), FheTypes.Uint32).execute(), 8n);
});
