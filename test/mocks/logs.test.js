const { expect } = require("chai");
const hre = require("hardhat");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput } = require("../support/output");
const { resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");

const { mocks } = hre.cofhe;
const logsAreOn = async () => (await mocks.getMockTaskManager()).logOps();

describe("logs", () => {
  let tally, alice;
  beforeEach(async () => ({ tally, alice } = await freshChain("Tally")));

  it("prints a box of operations", async () => {
    const { lines } = await captureOutput(() => mocks.withLogs("counter.increment()", () => tally.increment()));
    expect(lines).to.deep.equal([
      "┌──────────────────┬──────────────────────────────────────────────────",
      '│ [COFHE-MOCKS]    │ "counter.increment()" logs:',
      "├──────────────────┴──────────────────────────────────────────────────",
      "├ FHE.add          | euint32(4473..3424)[0] + euint32(1157..3648)[1]  =>  euint32(1106..1872)[1]",
      `├ FHE.allowThis    | euint32(1106..1872)[1] -> ${tally.target.toLowerCase()}`,
      `├ FHE.allow        | euint32(1106..1872)[1] -> ${alice.address.toLowerCase()}`,
      "└─────────────────────────────────────────────────────────────────────",
    ]);
  });

  it("writes each kind of operation", async () => {
    await resetWithCallers();
    const [flag, five, account] = [trivial(0, 1), trivial(2, 5), trivial(7, 0xbeef)];
    const calls = [
      flag,
      five,
      account,
      task("select", 2, [flag.handle, five.handle, five.handle]),
      task("cast", 5, [five.handle], [5]),
    ];
    calls.push(task("not", 2, [five.handle]), task("min", 2, [five.handle, five.handle]), {
      fn: "allowGlobal",
      args: [five.handle],
    });
    const { lines } = await captureOutput(() => mocks.withLogs("all", () => runCalls(calls)));
    const beef = hre.ethers.toBeHex(0xbeef, 20);
    const short = ({ handle }) => `${handle}`.replace(/^(\d{4})\d+(\d{4})$/, "$1..$2");
    const [f, v] = [`ebool(${short(flag)})[true]`, `euint8(${short(five)})[5]`];
    expect(lines.slice(3, -1)).to.deep.equal([
      `├ FHE.asEbool      | true  =>  ${f}`,
      `├ FHE.asEuint8     | 5  =>  ${v}`,
      `├ FHE.asEaddress   | ${beef}  =>  eaddress(${short(account)})[${beef}]`,
      `├ FHE.select       | ${f} ? ${v} : ${v}  =>  euint8(${short(calls[3])})[5]`,
      `├ FHE.asEuint64    | ${v}  =>  euint64(${short(calls[4])})[5]`,
      `├ FHE.not          | ${v}  =>  euint8(${short(calls[5])})[250]`,
      `├ FHE.min          | ${v} min ${v}  =>  euint8(${short(calls[6])})[5]`,
      `├ FHE.allowGlobal  | ${v}`,
    ]);
  });

  it("prints for a transaction that reverts, and turns off after it", async () => {
    const { lines, error } = await captureOutput(() => mocks.withLogs("fails", () => tally.incrementThenFail()));
    expect(error.message).to.include("on purpose");
    expect(lines.filter((line) => line.includes("FHE.add"))).to.have.length(1);
    expect(await logsAreOn()).to.equal(false);
  });

  it("nests, gives the result, and mines no block", async () => {
    const before = await rpc("eth_blockNumber");
    const { result } = await captureOutput(() =>
      mocks.withLogs("outer", async () => [await mocks.withLogs("inner", () => 5), await logsAreOn()]),
    );
    expect(result).to.deep.equal([5, true]);
    await captureOutput(() => hre.run("task:cofhe-mocks:setlogops", { enable: true }));
    expect(await logsAreOn()).to.equal(true);
    await captureOutput(() => mocks.disableLogs());
    expect([await logsAreOn(), await rpc("eth_blockNumber")]).to.deep.equal([false, before]);
  });

  it("prints nothing while off", async () => {
    expect((await captureOutput(() => tally.increment())).lines).to.deep.equal([]);
  });

  it("keeps a name on one line of plain text", async () => {
    const { lines } = await captureOutput(() => mocks.withLogs("a\n\x1b[2J\x9b%s", () => {}));
    expect(lines[1]).to.equal('│ [COFHE-MOCKS]    │ "a\\n\\u001b[2J\\u009b%s" logs:');
  });
});
