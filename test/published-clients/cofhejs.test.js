const { expect } = require("chai");
const { cofhejs, Encryptable, FheTypes } = require("cofhejs/node");
const { ContractFactory, JsonRpcProvider, Wallet } = require("ethers");
const hre = require("hardhat");
const plugin = require("hardhat-cofhe");
const { generateKeyPairSync, sign } = require("node:crypto");
const { LOCALCOFHE_KEYS } = require("../../dist/runtime/networks/presets");
const { freshChain } = require("../support/chain");
const { counterProject } = require("../support/counter");
const { failureOf } = require("../support/output");

const { ethers, cofhe } = hre;
const success = cofhe.expectResultSuccess;

/** Input for the P-256 precompile: a valid signature. */
function p256Call() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const signature = sign("sha256", Buffer.from("hello"), { key: privateKey, dsaEncoding: "ieee-p1363" });
  const { x, y } = publicKey.export({ format: "jwk" });
  const data = ethers.concat([
    ethers.sha256(Buffer.from("hello")),
    signature,
    Buffer.from(x, "base64url"),
    Buffer.from(y, "base64url"),
  ]);
  return { to: plugin.COFHEJS_ZK_VERIFIER_ADDRESS, data };
}

/** `setUp` gives the provider, two signers, a Tally, and how cofhejs is initialised for a signer. */
function behavesAsOnTheNetwork(setUp) {
  it("encrypts for one sender, unseals, shares a permit, and leaves P-256 working", async () => {
    const { provider, alice, bob, tally, initialize } = await setUp();
    const [issuer, recipient] = [await alice.getAddress(), await bob.getAddress()];
    await success(initialize(alice));
    const [input, twin] = await success(cofhejs.encrypt([Encryptable.uint32(5n), Encryptable.uint32(5n)]));
    expect(input.ctHash).not.to.equal(twin.ctHash);
    await expect(tally.connect(bob).set.staticCall(input)).to.be.revertedWithCofheError("InvalidSigner");
    await (await tally.connect(alice).set(input)).wait();
    const unseal = async () => cofhejs.unseal(BigInt(await tally.count()), FheTypes.Uint32);
    await cofhe.expectResultValue(unseal(), 5n);
    await cofhe.expectResultError(
      cofhejs.encrypt([Encryptable.uint8(256n)]),
      "ZK_VERIFY_INSERT_PACKED_CT_HASHES_FAILED",
    );

    const shared = await success(cofhejs.createPermit({ type: "sharing", issuer, recipient }));
    await success(initialize(bob));
    await success(cofhejs.createPermit());
    await cofhe.expectResultError(unseal(), "NotAllowed");
    await expect(unseal()).to.be.revertedWithCofheError("NotAllowed");
    await cofhe.expectResultPartialValue(cofhejs.createPermit({ ...JSON.parse(shared.export()), type: "recipient" }), {
      issuer,
    });
    await cofhe.expectResultValue(unseal(), 5n);

    // cofhejs imports only what is fully signed, and then drops the domain that its own unseal asks for.
    await cofhe.expectResultPartialValue(cofhejs.importPermit((await success(cofhejs.getPermit())).serialize()), {
      recipient,
    });

    expect(await provider.call(p256Call())).to.equal(ethers.toBeHex(1, 32));
  });
}

describe("cofhejs 0.3.1 on Osaka", () => {
  before(() => expect(hre.network.config.hardfork).to.equal("osaka"));

  describe("in process", () => {
    behavesAsOnTheNetwork(async () => {
      const { signers, tally } = await freshChain("Tally");
      return {
        provider: ethers.provider,
        alice: signers[0],
        bob: signers[1],
        tally,
        initialize: cofhe.initializeWithHardhatSigner,
      };
    });

    it("names a variable that was never set, a plain value in a handle's place, and a client in a signer's", async () => {
      const { signers, alice } = await freshChain();
      await success(cofhe.initializeWithHardhatSigner(signers[4]));
      for (const [handle, cause] of [
        [0n, "never set"],
        [60n, "60 looks like a plain value"],
      ]) {
        expect((await cofhejs.unseal(handle, FheTypes.Uint32)).error.message)
          .to.include(cause)
          .and.not.match(/ebool|snapshot/);
      }
      const { message } = await failureOf(plugin.cofhejs_initializeWithHardhatSigner(hre, alice));
      expect(message).to.include("got a CoFHE client");
    });

    it("takes another sender's input once the verifier's signer is zero, and moves no user's nonce", async () => {
      const { signers, tally } = await freshChain("Tally");
      await success(plugin.cofhejs_initializeWithHardhatSigner(hre, signers[3]));
      const [input] = await success(cofhejs.encrypt([Encryptable.uint32(6n)]));
      expect(await signers[3].getNonce()).to.equal(0);
      await (await cofhe.mocks.getMockTaskManager()).setVerifierSigner(ethers.ZeroAddress);
      await tally.set(input);
      await plugin.mock_expectPlaintext(ethers.provider, await tally.count(), 6n);
    });
  });

  it("takes another sender's input with verifyInputs: false", async () => {
    const project = await counterProject();
    await project.script(
      `const { cofhejs, Encryptable } = require("cofhejs/node");
       await hre.cofhe.expectResultSuccess(hre.cofhe.initializeWithHardhatSigner((await hre.ethers.getSigners())[1]));
       const counter = await hre.ethers.deployContract("Counter");
       await counter.reset(...(await cofhejs.encrypt([Encryptable.uint32(3n)])).data);
       await hre.cofhe.mocks.expectPlaintext(counter.count(), 3n);`,
      project.config({ cofhe: { verifyInputs: false } }),
    );
  });

  describe("against a node, with signed transactions", () => {
    let node;
    after(() => node.stop());

    behavesAsOnTheNetwork(async () => {
      node = await (await counterProject()).startNode();
      const provider = new JsonRpcProvider(node.url, 31337, { staticNetwork: true, cacheTimeout: -1 });
      const [alice, bob] = LOCALCOFHE_KEYS.slice(2).map((key) => new Wallet(key, provider));
      const { abi, bytecode } = await hre.artifacts.readArtifact("Tally");
      const tally = await (await new ContractFactory(abi, bytecode, alice).deploy()).waitForDeployment();
      const initialize = (ethersSigner) =>
        cofhejs.initializeWithEthers({
          ethersProvider: provider,
          ethersSigner,
          environment: "MOCK",
          mockConfig: { zkvSigner: ethersSigner },
        });
      return { provider, alice, bob, tally, initialize };
    });
  });
});

describe("advice for cofhejs", () => {
  it("names the account that it was initialised for, and the function that lacks a grant", async () => {
    const { tally, signers } = await freshChain("Tally");
    await success(cofhe.initializeWithHardhatSigner(signers[2]));
    const [input] = await success(cofhejs.encrypt([Encryptable.uint32(5n)]));
    expect((await failureOf(tally.set(input))).message)
      .to.include(`encrypted for ${signers[2].address} (signer 2)`)
      .and.to.include(`initializeWithHardhatSigner(signer) with the signer of ${signers[0].address}`)
      .and.not.to.include("client.encrypt");
    await tally.increment();
    await success(cofhejs.createPermit());
    await cofhe.expectResultError(cofhejs.unseal(BigInt(await tally.count()), FheTypes.Uint32), "In Tally.increment");
  });
});
