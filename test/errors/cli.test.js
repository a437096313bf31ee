const { expect } = require("chai");
const { Interface, id } = require("ethers");
const catalogue = require("hardhat-cofhe/errors.json");
const { spawnSync } = require("node:child_process");
const published = require("../../node_modules/@fhenixprotocol/cofhe-errors/errors.json");
const { ABI } = require("../../dist/generated/abi");
const scenarios = require("../network-vectors.json");

const BIN = require.resolve(`../../${require("../../package.json").bin["cofhe-errors"]}`);
const run = (args, input = "") => spawnSync(process.execPath, [BIN, ...args], { input, encoding: "utf8" });

describe("the error catalogue", () => {
  it("has all that Fhenix's own has", () => {
    expect(published).to.have.length(53);
    expect(catalogue).to.include.deep.members(published);
  });

  it("has the recorded errors, the mocks' and Solidity's, each once with the right selector", () => {
    const recorded = scenarios
      .flatMap(({ txs }) => txs.flat())
      .filter(({ ok }) => !ok)
      .map(({ data }) => data.slice(0, 10));
    const own = Object.values(ABI).flatMap((abi) => new Interface(abi).fragments);
    const selectors = catalogue.map(({ selector }) => selector);
    const wanted = [
      ...recorded,
      ...own.filter(({ type }) => type === "error").map(({ selector }) => selector),
      "0x08c379a0",
      "0x4e487b71",
    ];
    expect(selectors).to.include.members([...new Set(wanted)]);
    expect(new Set(selectors).size).to.equal(catalogue.length);
    for (const { selector, signature } of catalogue) expect(selector).to.equal(id(signature).slice(0, 10));
  });
});

describe("cofhe-errors", () => {
  const zoneError = new Interface(ABI.MockTaskManager).encodeErrorResult("InvalidSecurityZone", [-1, 0, 2]);

  it("exits 1 for what it does not know, and 2 for bad usage", () => {
    for (const [status, args, input] of [
      [1, ["0xdeadbeef"]],
      [1, ["--name", "nothing-like-it"]],
      [2, []],
      [2, ["0x12"]],
      [2, ["--frobnicate"]],
      [2, ["--name"]],
      [2, ["--list", "0x118cdaa7"]],
      [2, [], "0".repeat(1_000_001)],
    ]) {
      const result = run(args, input);
      expect([result.status, result.stdout, result.stderr.length > 10], args.join(" ")).to.deep.equal([
        status,
        "",
        true,
      ]);
    }
  });

  it("finds a selector however it is pasted", () => {
    const { stdout } = run(["0x118cdaa7"]);
    expect(stdout).to.match(
      /OwnableUnauthorizedAccount\(address\)\nSource: +Ownable2StepUpgradeable\nInputs: +address account\n/,
    );
    const line = `from 0x${"ab".repeat(20)}: execution reverted: 0x118cdaa7.`;
    for (const args of [["0X118CDAA7"], ["118cdaa7"], ['"0x118cdaa7"'], [line], line.split(" ")])
      expect(run(args).stdout).to.equal(stdout);
    for (const encoding of ["utf8", "utf16le"])
      expect(run([], Buffer.from("\ufeff0x118cdaa7\r\n", encoding)).stdout).to.equal(stdout);
  });

  it("decodes arguments, and names truncated data", () => {
    expect(run([zoneError]).stdout).to.include("int32 zone = -1");
    expect(JSON.parse(run(["--json", zoneError]).stdout)).to.deep.include({
      name: "InvalidSecurityZone",
      args: ["-1", "0", "2"],
    });
    const truncated = run([zoneError.slice(0, 51)]);
    expect(truncated.status).to.equal(0);
    expect(truncated.stdout).to.include("InvalidSecurityZone").and.to.include("truncated");
  });

  it("prints a revert's text as text", () => {
    const data = new Interface([]).encodeErrorResult("Error", ["a\n\x1b[2J"]);
    expect(run([data]).stdout).to.include('string message = "a\\n\\u001b[2J"');
  });

  it("searches, lists and helps", () => {
    expect(JSON.parse(run(["--json", "--name", "permissioninvalid"]).stdout)).to.have.length(4);
    expect(run(["--list"]).stdout.trim().split("\n")).to.have.length(catalogue.length);
    expect(run(["--help"]))
      .to.include({ status: 0, stderr: "" })
      .and.to.have.property("stdout")
      .that.includes("--name");
  });
});
