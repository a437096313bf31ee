const hre = require("hardhat");
const { VERIFIER_SELECTORS } = require("../../dist/generated/code");
const { Project } = require("../support/project");

describe("0x100, where cofhejs has its verifier and later chains have P-256", () => {
  for (const hardfork of ["cancun", "prague"]) {
    it(`is an empty account to other callers on ${hardfork}, and still serves cofhejs`, async () => {
      const project = Project.linked();
      const artifacts = await Promise.all(
        ["Passkey", "Caller", "Tally"].map((name) => hre.artifacts.readArtifact(name)),
      );
      await project.write({ "artifacts.json": JSON.stringify(artifacts) }).script(
        `const { ethers, cofhe } = hre, { COFHEJS_ZK_VERIFIER_ADDRESS: at } = require("hardhat-cofhe");
         const deployed = [];
         for (const each of require("./artifacts.json")) deployed.push(await (await ethers.getContractFactoryFromArtifact(each)).deploy());
         const [passkey, caller, tally] = deployed, [signer] = await ethers.getSigners();

         const { p256 } = require("@noble/curves/p256");
         const [key, digest] = [ethers.id("key").slice(2), ethers.id("hello")];
         const { r, s } = p256.sign(digest.slice(2), key, { lowS: true }), { x, y } = p256.ProjectivePoint.fromPrivateKey(key);
         const signed = [r, s, x, y].map((word) => ethers.toBeHex(word, 32));
         assert.deepEqual([await passkey.verify(digest, ...signed), await passkey.verify(ethers.id("other"), ...signed)], [true, false]);

         const fromContract = async (to, data) => [...(await caller.run.staticCall(to, data))].slice(0, 2);
         const selectors = ${JSON.stringify(VERIFIER_SELECTORS)};
         for (const data of ["0x", "0x12345678", ...selectors.map((selector) => ethers.zeroPadBytes(selector, 160))])
           assert.deepEqual(await fromContract(at, data), [true, "0x"]);
         await signer.sendTransaction({ to: at, value: 1, data: "0x01" });

         const verifier = await cofhe.mocks.getMockZkVerifier();
         for (const data of selectors.flatMap((selector) => [selector, ethers.zeroPadBytes(selector, 164)]))
           assert.deepEqual(await fromContract(at, data), await fromContract(verifier, data));
         const { cofhejs, Encryptable } = require("cofhejs/node");
         await cofhe.expectResultSuccess(cofhe.initializeWithHardhatSigner(signer));
         await tally.set(...(await cofhe.expectResultSuccess(cofhejs.encrypt([Encryptable.uint32(5n)]))));
         await cofhe.mocks.expectPlaintext(tally.count(), 5n);`,
        project.config({ networks: { hardhat: { hardfork } } }),
      );
    });
  }
});
