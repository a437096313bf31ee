const metamask = require("@metamask/eth-sig-util");
const { expect } = require("chai");
const { encodeBase64, toBigInt, toUtf8Bytes } = require("ethers");
const fc = require("fast-check");
const { generateSealingKeyPair, openSealed, seal, sealForWallet, toWalletForm } = require("hardhat-cofhe/client");

describe("sealing", () => {
  const keys = generateSealingKeyPair();

  it("refuses another key, a changed box and malformed input", () => {
    const sealed = seal(5n, keys.publicKey);
    expect(() => openSealed(sealed, generateSealingKeyPair().privateKey)).to.throw("does not open");
    expect(() => openSealed({ ...sealed, data: sealed.data.map((byte) => byte ^ 1) }, keys.privateKey)).to.throw(
      "does not open",
    );
    expect(() => openSealed({ ...toWalletForm(sealed), nonce: "!" }, keys.privateKey)).to.throw(
      '"nonce" must be base64',
    );
    expect(() => seal(-1n, keys.publicKey)).to.throw("cannot be sealed");
    expect(() => seal(1n, "0x12")).to.throw("64 hex digits");
  });

  it("opens what it seals, in both forms", () => {
    const property = fc.property(fc.bigInt({ min: 0n, max: 2n ** 256n - 1n }), (value) => {
      const sealed = seal(value, keys.publicKey);
      expect(
        [sealed, JSON.stringify(toWalletForm(sealed))].map((form) => openSealed(form, keys.privateKey)),
      ).to.deep.equal([value, value]);
    });
    fc.assert(property, { seed: 1, numRuns: 20, examples: [[0n]] });
  });

  it("agrees with MetaMask in both directions", () => {
    // MetaMask reads and writes text, so the value is one whose bytes spell some.
    const value = toBigInt(toUtf8Bytes("sealed"));
    const privateKey = keys.privateKey.slice(2);
    expect(metamask.getEncryptionPublicKey(privateKey)).to.equal(encodeBase64(keys.publicKey));
    expect(metamask.decrypt({ encryptedData: toWalletForm(seal(value, keys.publicKey)), privateKey })).to.equal(
      "sealed",
    );
    const theirs = metamask.encrypt({
      publicKey: encodeBase64(keys.publicKey),
      data: "sealed",
      version: "x25519-xsalsa20-poly1305",
    });
    expect(openSealed(theirs, keys.privateKey)).to.equal(value);
  });

  it("gives any value back through MetaMask, to the key as the wallet gives it", () => {
    const privateKey = keys.privateKey.slice(2);
    const walletKey = metamask.getEncryptionPublicKey(privateKey);
    const property = fc.property(fc.bigInt({ min: 0n, max: 2n ** 256n - 1n }), (value) => {
      const encryptedData = sealForWallet(value, ` ${walletKey}\n`);
      const opened = [encryptedData, seal(value, walletKey)].map((sealed) => openSealed(sealed, keys.privateKey));
      expect([BigInt(metamask.decrypt({ encryptedData, privateKey })), ...opened]).to.deep.equal([value, value, value]);
    });
    // The last is a value whose bytes spell "0x12".
    fc.assert(property, { seed: 2, numRuns: 20, examples: [[0n], [200n], [2n ** 256n - 1n], [0x30783132n]] });
  });
});
