const { expect } = require("chai");
const { AbiCoder, id } = require("ethers");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { looksLikeTime } = require("../../dist/check/facts/abi/calls");
const { readArguments } = require("../../dist/foundry/flags");
const { resultsIn } = require("../../dist/foundry/forge-output");
const { answerTo, Refuted } = require("../../dist/foundry/invariants/answers");

describe("reading forge's results", () => {
  const CHUNK = 2 ** 20;
  const read = (text) => {
    const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "results-")), "results.json");
    fs.writeFileSync(file, text);
    const descriptor = fs.openSync(file, "r");
    try {
      return [...resultsIn(descriptor)];
    } finally {
      fs.closeSync(descriptor);
      fs.rmSync(path.dirname(file), { recursive: true });
    }
  };

  it("gives each test whole, wherever a chunk ends and whatever its texts hold", () => {
    const odd = 'a "quoted" } { \\" \\\\ \n é 🔒\\';
    const textWith = (padding) =>
      JSON.stringify({
        "test/A.t.sol:A": {
          duration: "1ms",
          test_results: { "testOne()": { reason: "0".repeat(padding) } },
          warnings: ["{"],
        },
        [`test/${odd}.t.sol:B`]: { test_results: { "testTwo(uint8)": { reason: odd, kind: { Fuzz: {} } } } },
      });
    const { length } = Buffer.from(textWith(0));
    for (let padding = CHUNK - length; padding < CHUNK - 60; padding++) {
      const [one, two, ...more] = read(textWith(padding));
      expect([one.suite, one.signature, one.reason.length, more]).to.deep.equal([
        "test/A.t.sol:A",
        "testOne()",
        padding,
        [],
      ]);
      expect(two).to.deep.equal({
        suite: `test/${odd}.t.sol:B`,
        signature: "testTwo(uint8)",
        reason: odd,
        kind: { Fuzz: {} },
      });
    }
  });

  it("refuses results that were cut off", () => {
    expect(() => read('{"a:A":{"test_results":{"test()":{"status":"Succ')).to.throw("end in the middle");
  });
});

describe("an assertion in an invariant", () => {
  const faultOf = (signature, ...args) => {
    const data = AbiCoder.defaultAbiCoder().encode(/\((.*)\)/.exec(signature)[1].split(","), args);
    try {
      return answerTo(id(signature).slice(0, 10) + data.slice(2));
    } catch (error) {
      if (error instanceof Refuted) return error.message;
      throw error;
    }
  };

  for (const [signature, holds, fails, message] of [
    ["assertTrue(bool)", [true], [false], "assertion failed"],
    ["assertFalse(bool,string)", [false, "open"], [true, "open"], "open"],
    [
      "assertEq(uint256[],uint256[])",
      [
        [1, 2],
        [1, 2],
      ],
      [[1, 2], [1]],
      "assertion failed: [1, 2] != [1]",
    ],
    ["assertEq(string[],string[])", [["a,b"], ["a,b"]], [["a,b"], ["a", "b"]], "assertion failed: [a,b] != [a, b]"],
    ["assertNotEq(bytes,bytes)", ["0x01", "0x02"], ["0x01", "0x01"], "assertion failed: 0x01 == 0x01"],
    ["assertGt(int256,int256)", [0, -1], [-1, -1], "assertion failed: -1 <= -1"],
    ["assertGe(uint256,uint256,string)", [1, 1, "held"], [0, 1, "held"], "held: 0 < 1"],
    ["assertLt(uint256,uint256)", [1, 2], [2, 2], "assertion failed: 2 >= 2"],
    ["assertLeDecimal(uint256,uint256,uint256,string)", [2, 2, 0, "cap"], [3, 2, 0, "cap"], "cap: 3 > 2"],
    ["assertApproxEqAbs(int256,int256,uint256)", [-1, 1, 2], [-1, 2, 2], "assertion failed: -1 !~= 2"],
    [
      "assertApproxEqRel(uint256,uint256,uint256)",
      [110, 100, 10n ** 17n],
      [111, 100, 10n ** 17n],
      "assertion failed: 111 !~= 100",
    ],
  ]) {
    it(`holds and fails as ${signature} does`, () => {
      expect(faultOf(signature, ...holds)).to.equal("0x");
      expect(faultOf(signature, ...fails)).to.equal(message);
    });
  }
});

describe("a number near the clock", () => {
  it("is taken for a time, but not on forge's clock, which starts among the amounts", () => {
    expect(looksLikeTime(1_800_000_100n, 1_800_000_000)).to.equal(true);
    expect(looksLikeTime(86_501n, 86_401)).to.equal(false);
    expect(looksLikeTime(86_401n, 86_401)).to.equal(true);
  });
});

describe("the arguments of cofhe-check", () => {
  it("are its own flags, forge's filters, and after -- forge's options", () => {
    const { flags, filters, forgeOptions } = readArguments([
      "test/A.t.sol",
      "--fail-on",
      "high",
      "--update-baseline",
      "--grep=-x",
      "--nmc",
      "Fork",
      "--",
      "--via-ir",
      "--",
      "x",
    ]);
    expect(flags).to.deep.include({ testFiles: ["test/A.t.sol"], failOn: "high", updateBaseline: true });
    expect(filters).to.deep.equal(["--match-test=-x", "--nmc=Fork"]);
    expect(forgeOptions).to.deep.equal(["--via-ir", "--", "x"]);
  });

  it("include each flag of cofhe:check", () => {
    const { paramDefinitions } = require("hardhat").tasks["cofhe:check"];
    for (const { name, isFlag } of Object.values(paramDefinitions)) {
      const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
      expect(readArguments(isFlag ? [flag] : [flag, "1"]).flags[name]).to.equal(isFlag || "1");
    }
  });
});
