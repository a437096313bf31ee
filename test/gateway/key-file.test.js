const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { readKeyFile, writeKeyFile } = require("../../dist/gateway/key-file");

const bytes = (text) => new TextEncoder().encode(text);
const KEYS = { clientKey: bytes("client\n"), compressedPublicKey: bytes("public\n"), crs: bytes("crs\n") };

describe("the gateway's key file", () => {
  let file;
  beforeEach(() => (file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "keys-")), "keys.bin")));

  it("is reported by name when any part of it is damaged", () => {
    writeKeyFile(file, KEYS);
    const sound = fs.readFileSync(file, "utf8");
    for (const damaged of [
      "",
      sound.slice(0, -1),
      `${sound}x`,
      sound.replace("crs\n", "CRS\n"),
      sound.replace(":7", ":6"),
      sound.replace('"version":1', '"version":2'),
    ]) {
      fs.writeFileSync(file, damaged);
      expect(() => readKeyFile(file)).to.throw(`The key file ${file} is damaged`);
    }
  });

  it("is never replaced, and leaves no other file", () => {
    expect(readKeyFile(file)).to.equal(undefined);
    writeKeyFile(file, KEYS);
    writeKeyFile(file, { ...KEYS, crs: bytes("other") });
    expect([readKeyFile(file), fs.readdirSync(path.dirname(file))]).to.deep.equal([KEYS, ["keys.bin"]]);
  });

  it("opens in format 1", () => {
    expect(readKeyFile(require.resolve("../formats/gateway-keys-v1.bin"))).to.deep.equal(KEYS);
  });
});
