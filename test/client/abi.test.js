const { expect } = require("chai");
const {
  Encryptable,
  extractEncryptableValues,
  insertEncryptedValues,
  transformEncryptedReturnTypes,
} = require("hardhat-cofhe/client");

const FIELDS = ["uint256", "uint8", "uint8", "bytes"].map((type) => ({ type }));
const input = (name, type, suffix = "") => ({
  name,
  type: `tuple${suffix}`,
  internalType: `struct InE${type}${suffix}`,
  components: FIELDS,
});
const struct = (name, suffix, components) => ({
  name,
  type: `tuple${suffix}`,
  internalType: `struct C.S${suffix}`,
  components,
});
const fn = (name, inputs, outputs = []) => ({ type: "function", name, inputs, outputs });
const ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

describe("ABI helpers", () => {
  const abi = [
    fn("deep", [
      { name: "plain", type: "uint256", internalType: "uint256" },
      input("grid", "uint8", "[2][]"),
      struct("rows", "[]", [
        input("flag", "bool"),
        struct("inner", "", [input("", "address"), { name: "", type: "string" }]),
      ]),
    ]),
    fn("over", [input("", "uint32")]),
    fn("over", [{ name: "", type: "uint256", internalType: "uint256" }]),
    fn("over", [input("", "uint32"), input("", "uint256")]),
  ];
  const args = [
    9n,
    [
      [1n, 2n],
      [3n, 4n],
    ],
    [{ inner: [ADDRESS, "note"], flag: true }],
  ];
  const encrypt = (items) => items.map(({ utype }, index) => ({ ctHash: BigInt(index), utype }));

  it("refuses what does not match the ABI", () => {
    const items = extractEncryptableValues(abi, "deep", args);
    expect(() => extractEncryptableValues(abi, "absent", [])).to.throw('no function "absent"');
    expect(() => extractEncryptableValues(abi, "deep", [1n])).to.throw("wrong count of arguments");
    expect(() => extractEncryptableValues(abi, "deep", [1n, [[1n]], []])).to.throw(
      "deep.grid[0] is an array of 1, and must be an array of 2",
    );
    expect(() => extractEncryptableValues(abi, "deep", [1n, [[1n, 256n]], []])).to.throw("deep.grid[0][1] is 256");
    expect(() => extractEncryptableValues(abi, "over", [1n])).to.throw(
      '"over((uint256,uint8,uint8,bytes))", "over(uint256)"',
    );
    expect(() => insertEncryptedValues(abi, "deep", args, encrypt(items).slice(0, 5))).to.throw(
      "6 values to encrypt here, and got 5",
    );
    expect(() => insertEncryptedValues(abi, "deep", args, encrypt(items).reverse())).to.throw(
      "deep.grid[0][0] takes euint8, and got eaddress",
    );
  });

  it("extracts depth first, in the ABI's order, and inserts in the same places", () => {
    const items = extractEncryptableValues(abi, "deep", args);
    expect(items).to.deep.equal([
      ...[1n, 2n, 3n, 4n].map((value) => Encryptable.uint8(value)),
      Encryptable.bool(true),
      Encryptable.address(ADDRESS),
    ]);
    const [a, b, c, d, flag, account] = encrypt(items);
    expect(insertEncryptedValues(abi, "deep", args, encrypt(items))).to.deep.equal([
      9n,
      [
        [a, b],
        [c, d],
      ],
      [{ flag, inner: [account, "note"] }],
    ]);
  });

  it("tells overloads apart by count or by signature", () => {
    expect(extractEncryptableValues(abi, "over", [1n, 2n])).to.deep.equal([
      Encryptable.uint32(1n),
      Encryptable.uint256(2n),
    ]);
    expect(extractEncryptableValues(abi, "over(uint256)", [1n])).to.deep.equal([]);
  });

  for (const [type, handle] of [
    ["uint256", 0x1234n],
    ["bytes32", `0x${"12".repeat(32)}`],
  ]) {
    it(`marks ${type} handles in results`, () => {
      const output = (name, internal, suffix = "") => ({ name, type: type + suffix, internalType: internal + suffix });
      const views = [
        fn("one", [], [output("", "euint32")]),
        fn("many", [], [output("", type), struct("s", "[1]", [output("flags", "ebool", "[][1]")])]),
      ];
      expect(transformEncryptedReturnTypes(views, "one", handle)).to.deep.equal({ ctHash: handle, utype: 4 });
      expect(transformEncryptedReturnTypes(views, "many", [handle, [{ flags: [[handle]] }]])).to.deep.equal([
        handle,
        [{ flags: [[{ ctHash: handle, utype: 0 }]] }],
      ]);
      expect(() => transformEncryptedReturnTypes(views, "one", undefined)).to.throw(
        "one result is undefined, not a handle",
      );
    });
  }
});
