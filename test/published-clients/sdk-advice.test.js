const { Encryptable, FheTypes } = require("@cofhe/sdk");
const { Ethers6Adapter } = require("@cofhe/sdk/adapters");
const { chains } = require("@cofhe/sdk/chains");
const { expect } = require("chai");
const hre = require("hardhat");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

const { cofhe } = hre;

describe("advice for @cofhe/sdk", () => {
  it("names the account that encrypted an input, with the SDK's own way to mend it", async () => {
    const { tally, signers } = await freshChain("Tally");
    const [input] = await (
      await cofhe.createClientWithBatteries(signers[2])
    )
      .encryptInputs([Encryptable.uint32(5n)])
      .execute();
    expect((await failureOf(tally.set(input))).message)
      .to.include(`encrypted for ${signers[2].address} (signer 2)`)
      .and.to.include(`.setAccount("${signers[0].address}")`);
  });

  it("names a variable that was never set, and a plain value in a handle's place", async () => {
    await freshChain();
    const sdk = await cofhe.createClientWithBatteries();
    for (const [handle, cause] of [
      [hre.ethers.ZeroHash, "never set"],
      [0n, "never set"],
      [60n, "60 looks like a plain value"],
    ]) {
      for (const read of [
        sdk.decryptForView(handle, FheTypes.Uint32),
        sdk.decryptForTx(handle).withPermit(),
        sdk.decryptForTx(handle).withoutPermit(),
      ])
        expect((await failureOf(read.execute())).message)
          .to.include(cause)
          .and.not.match(/ebool|snapshot/);
    }
  });

  it("names a client in a signer's place", async () => {
    const { tally, alice } = await freshChain("Tally");
    const sdk = await cofhe.createClientWithBatteries();
    for (const action of [
      () => tally.connect(sdk).increment(),
      () => tally.connect(sdk).count(),
      () => cofhe.client(sdk),
      () => cofhe.createClientWithBatteries(alice),
    ])
      expect((await failureOf(action)).message).to.include("Pass the signer that the client was made from");
  });

  it("names the function that lacks a grant, whichever way the client was connected", async () => {
    const { keeper, signers } = await freshChain("Keeper");
    await keeper.keepToItself(1);
    const own = cofhe.createClient(await cofhe.createConfig({ supportedChains: [chains.hardhat] }));
    const { publicClient, walletClient } = await Ethers6Adapter(hre.ethers.provider, signers[0]);
    await own.connect(publicClient, walletClient);
    await own.permits.createSelf({ issuer: signers[0].address });

    const handle = await keeper.kept();
    for (const sdk of [await cofhe.createClientWithBatteries(), own]) {
      expect((await failureOf(sdk.decryptForView(handle, FheTypes.Uint32).execute())).message).to.match(
        /NotAllowed: .*In Keeper\.keepToItself.*FHE\.allowSender/,
      );
      expect((await failureOf(sdk.decryptForTx(handle).withoutPermit().execute())).message).to.match(
        /NotAllowed: .*In Keeper\.keepToItself.*FHE\.allowPublic/,
      );
    }
  });
});
