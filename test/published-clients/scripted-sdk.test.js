const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable, SHARE_REGISTRY_ADDRESSES } = require("hardhat-cofhe");
const { hostOf } = require("../../dist/hardhat2/host");
const { createSdkClient } = require("../../dist/runtime/adapters/sdk-client");
const { requestAsVerifier } = require("../../dist/runtime/adapters/verifier-account");
const { chainTime, freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");
const { Project } = require("../support/project");
const scriptedSdk = require("../support/scripted-sdk");

/** The installed SDK makes the config, and drops the option that it does not know. The newest keeps that one alone. */
async function sdkFor(signer, { isNewest } = {}) {
  const config = await hre.cofhe.createConfig({ supportedChains: [] });
  if (isNewest) config._internal = { mocksRequestFn: (args) => requestAsVerifier(hostOf(hre), args) };
  const sdk = createSdkClient(hostOf(hre), config, scriptedSdk);
  await hre.cofhe.connectWithHardhatSigner(sdk, signer);
  return sdk;
}

describe("the calls of @cofhe/sdk 0.7 to 1.0", () => {
  let box, signers, alice, bob, sdk, bobsSdk, handle;
  const encrypt = (contract, ...values) =>
    sdk
      .encryptInputs(values.map((value) => Encryptable.uint32(value)))
      .setConsumingContract(contract.target)
      .execute();
  const refusalOf = async (request) => (await failureOf(request.execute())).message;
  const view = (client, acp) => client.decryptForView(handle, 4, acp);

  beforeEach(async () => {
    ({ box, signers, alice, bob } = await freshChain("Box"));
    [sdk, bobsSdk] = await Promise.all(signers.slice(0, 2).map((signer) => sdkFor(signer)));
    await box.set(...(await encrypt(box, 5n)));
    handle = await box.value();
  });

  it("encrypts a batch, and decrypts with an ACP or without one", async () => {
    const acp = await sdk.acp.createSelf({ issuer: alice.address });
    expect(await view(sdk).execute()).to.equal(5n);
    const [a, b, proof] = await encrypt(box, 20n, 300n);
    await box.setSum([a, b], proof, "0x");
    handle = await box.value();
    expect(await sdk.decryptForTx(handle, acp).execute()).to.deep.equal({ decryptedValue: 320n });
    expect(await refusalOf(sdk.decryptForTx(handle))).to.match(/failed: NotAllowed: .*Box\.setSum.*FHE\.allowPublic/);
    await box.open();
    expect(await sdk.decryptForTx(handle).execute()).to.deep.equal({ decryptedValue: 320n });
  });

  for (const isNewest of [false, true]) {
    it(`${isNewest ? "in the newest form" : "as released"}, encrypts at once and gets each refusal's code and advice`, async () => {
      const clients = await Promise.all(signers.slice(0, 3).map((signer) => sdkFor(signer, { isNewest })));
      sdk = clients[0];
      const inputs = await Promise.all([6n, 7n, 8n].map((value) => encrypt(box, value)));
      for (const input of inputs) await box.set(...input);
      handle = await box.value();
      const acps = await Promise.all(clients.map((client) => client.acp.createSelf({ issuer: client.account })));
      expect(await view(sdk).execute()).to.equal(8n);

      const errors = await Promise.all([1, 2].map((index) => failureOf(view(sdk, acps[index]).execute())));
      for (const [index, { apiErrorCode, message, stack }] of errors.entries()) {
        expect(apiErrorCode).to.equal("acp_denied");
        expect(message).to.include(`failed: NotAllowed: ${signers[index + 1].address} may not read`);
        expect(stack).to.include(message);
      }
    });
  }

  it("gets the advice for its own client when an input goes to another contract", async () => {
    const other = await hre.ethers.deployContract("Box");
    const { message } = await failureOf(other.set(...(await encrypt(box, 1n))));
    expect(message)
      .to.include(`made for Box (${box.target})`)
      .and.to.include(`.setConsumingContract("${other.target}")`);
  });

  it("is told of a scope and of a revocation, and the decrypter itself keeps the bare names", async () => {
    const narrow = await sdk.acp.createSelf({ issuer: alice.address, contracts: [bob.address] });
    expect(await refusalOf(view(sdk))).to.match(/failed: NotAllowed: .*outside this ACP's scope/);
    await sdk.acp.revokeACP(narrow);
    expect(await refusalOf(view(sdk))).to.match(/failed: PermissionInvalid_Disabled: .*has revoked this ACP/);
    const decrypter = await hre.cofhe.mocks.getMockThresholdNetwork();
    expect((await decrypter.querySealOutput(handle, 4, narrow))[1]).to.equal("PermissionInvalid_Disabled");
    expect((await decrypter.decryptForTxWithACP(handle, { ...narrow, issuer: hre.ethers.ZeroAddress }))[1]).to.equal(
      "PermissionMissing",
    );
  });

  it("exchanges ACPs with the built-in client, with a name as in 0.7 and with none as in 1.0", async () => {
    const shared = await sdk.acp.createSharing({ issuer: alice.address, recipient: bob.address, handles: [handle] });
    for (const name of ["For Bob", undefined]) {
      const permit = await bob.permits.import(sdk.acp.export(shared, name));
      expect([permit.name, permit.scope, await bob.unseal(handle)]).to.deep.equal([name ?? "Unnamed permit", 2, 5n]);
    }
    await bobsSdk.acp.importShared(
      alice.permits.export(await alice.permits.create({ recipient: bob, contracts: [box] })),
    );
    expect(await view(bobsSdk).execute()).to.equal(5n);
  });

  for (const [generation, registry] of Object.entries(SHARE_REGISTRY_ADDRESSES)) {
    it(`shares through the registry of ${generation}, until the ACP is revoked`, async () => {
      await (await hre.cofhe.mocks.getMockACL()).setShareRegistry(registry);
      const shared = await sdk.acp.createSharing({ issuer: alice.address, recipient: bob.address });
      const { shareId } = await sdk.acp.shareOnChain(shared, generation);
      const [incoming] = await bobsSdk.acp.getIncomingShares(generation);
      if (generation === "1.0") expect(incoming).to.include({ shareId, metadata: "0xc0fe" });
      expect(await bobsSdk.read(registry, "isShareValid(bytes32) returns (bool)", shareId)).to.equal(true);
      await bobsSdk.acp.importShared(incoming);
      expect(await view(bobsSdk).execute()).to.equal(5n);
      await sdk.acp.revokeAllACPs();
      expect(await bobsSdk.acp.getIncomingShares(generation)).to.deep.equal([]);
    });
  }

  describe("while the chain's clock is an hour behind the wall clock", () => {
    const { now } = Date;
    afterEach(() => (Date.now = now));
    const letAnHourPass = async () => {
      const later = 1000 * ((await chainTime()) + 3600);
      Date.now = () => later;
    };

    it("has a new ACP taken after idling and after a restored snapshot, and revoked with all others", async () => {
      const snapshot = await rpc("evm_snapshot");
      await letAnHourPass();
      const acp = await sdk.acp.createSelf({ issuer: alice.address });
      expect(acp.revokerData - (await chainTime())).to.equal(3540);
      expect(await view(sdk).execute()).to.equal(5n);
      await rpc("evm_revert", snapshot);
      expect([await view(sdk).execute(), await box.mayRead(acp)]).to.deep.equal([5n, true]);
      await sdk.acp.revokeAllACPs();
      expect(await refusalOf(view(sdk))).to.include("has revoked every ACP");
    });

    it("still refuses one that is dated past the wall clock", async () => {
      await letAnHourPass();
      const acp = await sdk.acp.createSelf({ issuer: alice.address });
      Date.now = now;
      expect(await refusalOf(view(sdk, acp))).to.include("is a time in the future");
    });
  });

  it("is what createClientWithBatteries drives in a project that has it, on a node that started an hour ago", async () => {
    const project = Project.linked(undefined, { "@cofhe/sdk": "../test/support/scripted-sdk" });
    const initialDate = new Date(Date.now() - 3_600_000).toISOString();
    const node = await project.startNode(
      project.config({ networks: { hardhat: { initialDate } } }, { name: "hardhat.config.js" }),
    );
    const { abi, bytecode } = await hre.artifacts.readArtifact("Box");
    await project
      .script(
        `const sdk = await hre.cofhe.createClientWithBatteries();
       assert.deepEqual(Object.keys(sdk.config._internal), ["zkvWalletClient", "mocksRequestFn"]);
       const abi = ${JSON.stringify(abi)};
       const box = await (await hre.ethers.getContractFactory(abi, "${bytecode}")).deploy();
       const wrapped = (await hre.cofhe.client()).wrap(box, abi);
       for (const [send, total] of [
         [() => wrapped.set(5n), 5n],
         [() => wrapped.setMixed(true, 1, 6n, box), 7n],
         [() => wrapped.setEach(1n, 8n), 9n],
         [() => wrapped.setSum([1n, 2n, 8n], "0x"), 11n],
       ]) {
         await send();
         assert.equal(await wrapped.value(), total);
       }
       assert.ok(sdk.active.revokerData > (await hre.ethers.provider.getBlock("latest")).timestamp + 3000);
       assert.equal(await sdk.decryptForView(await box.value(), 4).execute(), 11n);
       assert.equal(await sdk.askAcl("shareRegistry"), "${SHARE_REGISTRY_ADDRESSES["0.7"]}");`,
        ["--network", "localhost", ...project.config({ networks: { localhost: { url: node.url } } })],
      )
      .finally(() => node.stop());
  });
});
