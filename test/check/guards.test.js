const { expect } = require("chai");
const hre = require("hardhat");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { Collector } = require("../../dist/check/model/collector");
const { commentFor, ignoreFaults } = require("../../dist/check/facts/ignores");
const { clearReport, writeReport } = require("../../dist/check/report/output-folder");
const { accessTable } = require("../../dist/check/report/page/tables");
const { reportOf } = require("../../dist/check/report/report");
const { emptyResults } = require("../../dist/check/model/results");
const { RULES } = require("../../dist/check/rules");
const { Watcher } = require("../../dist/check/run/watcher");
const { emptyOutline } = require("../../dist/sources/syntax/outline");
const { projectSources } = require("../../dist/sources/project-sources");
const { SourceFile } = require("../../dist/sources/source-file");
const { rpc } = require("../support/chain");

const source = (text) => new SourceFile("A.sol", "project", text, emptyOutline());

describe("ignore comments", () => {
  const ignores = (text) =>
    commentFor("wrapped-value", { source: source(text), offset: Buffer.from(text).indexOf("here") }) !== undefined;

  for (const [text, expected] of [
    ["here(); // cofhe-ignore wrapped-value: a ring", true],
    ["\ufeff// größer\r\n//COFHE-IGNORE  Wrapped-Value :a ring\r\nhere();\r\n", true],
    ["// cofhe-ignore wrapped-value: a ring\n// cofhe-ignore unchecked-handle: trusted\n\nhere();", true],
    ["/* cofhe-ignore wrapped-value: a ring */ here();", true],
    ["other(); // cofhe-ignore wrapped-value: a ring\nhere();", false],
    ["// cofhe-ignore wrapped-value: a ring\nother();\nhere();", false],
    ["// cofhe-ignore unchecked-handle: trusted\nhere();", false],
    ['here("// cofhe-ignore wrapped-value: in a string");', false],
  ]) {
    it(`${expected ? "obeys" : "passes over"} ${JSON.stringify(text)}`, () => {
      expect(ignores(text)).to.equal(expected);
      expect(ignoreFaults([source(text)], RULES)).to.deep.equal([]);
    });
  }

  for (const [comment, fault] of [
    ["wrapped: a ring", /names "wrapped", which is no rule. The rules are stored-without-access, /],
    ["constructor: a ring", /is no rule/],
    ["", /names no rule/],
    ["wrapped-value", /needs a reason/],
    ["wrapped-value:  ", /needs a reason/],
    ["wrapped-value a ring", /needs a reason, after a colon/],
  ]) {
    it(`refuses "cofhe-ignore ${comment}"`, () => {
      const text = `\n// cofhe-ignore ${comment}\nhere();`;
      expect(ignoreFaults([source(text)], RULES)[0])
        .to.match(/^A.sol:2: /)
        .and.match(fault);
      expect(ignores(text)).to.equal(false);
    });
  }
});

describe("the report's folder", () => {
  for (const name of ["index.html", "findings.json", "findings.sarif", "lcov.info", "access.txt"]) {
    it(`replaces its own ${name}, and never the user's`, async () => {
      const folder = fs.mkdtempSync(path.join(os.tmpdir(), "report-"));
      const report = reportOf(emptyResults(), projectSources(hre.config.paths).files());
      for (let round = 0; round < 2; round++) await writeReport(report, folder, folder);
      fs.writeFileSync(path.join(folder, name), "mine");
      await expect(writeReport(report, folder, folder)).to.be.rejectedWith(`${name}", which cofhe:check did not write`);
      expect(fs.readFileSync(path.join(folder, name), "utf8")).to.equal("mine");
    });
  }

  it("cannot be a file", () => {
    expect(() => clearReport(__filename)).to.throw("cannot be the report's folder");
  });

  describe("for a user who is not root", () => {
    const NOBODY = 65534;

    /** What `clearReport` says of a folder and its one file, with these modes, and whether that file is left. */
    function clear(folderMode, fileMode) {
      const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "report-"));
      const file = path.join(cwd, "lcov.info");
      fs.writeFileSync(file, "TN:cofhe_selects\n", { mode: fileMode });
      fs.chmodSync(cwd, folderMode);
      const script = `const { clearReport } = require(process.argv[1]);
        if (process.getuid() === 0) process.setuid(${NOBODY});
        try { clearReport("."); } catch (error) { console.log(error.message); }`;
      const module = require.resolve("../../dist/check/report/output-folder");
      const message = execFileSync(process.execPath, ["--eval", script, module], { cwd, encoding: "utf8" });
      fs.chmodSync(cwd, 0o700);
      return { message, isLeft: fs.existsSync(file) };
    }

    it("is cleared of a read-only report", () =>
      expect(clear(0o777, 0o444)).to.deep.equal({ message: "", isLeft: false }));

    it("is refused if it is read-only, or if a file in it cannot be read", () => {
      for (const { message, isLeft } of [clear(0o555, 0o444), clear(0o777, 0o000)]) {
        expect(message).to.match(/cannot be the report's folder \(EACCES.*Name another with --out/);
        expect(isLeft).to.equal(true);
      }
    });
  });
});

describe("the page's table of access", () => {
  it("keeps a backtick inside a role", () => {
    const { text } = accessTable([{ function: "A.f", value: "x", readers: ["A", '`of["a`b"]`', "`to`"] }]);
    expect(text).to.include("<td>A, <code>of[&quot;a`b&quot;]</code>, <code>to</code></td>");
  });
});

describe("watching a chain", () => {
  /** Sends the same transactions on a fresh chain, through `wrap`. */
  async function receipts(wrap) {
    await rpc("hardhat_reset");
    const request = (args) => wrap(args.method, () => hre.network.provider.request(args));
    const signer = await new hre.ethers.BrowserProvider({ request }, undefined, { cacheTimeout: -1 }).getSigner();
    const contract = await hre.ethers.deployContract("Overflows", signer);
    const sent = [contract.deploymentTransaction(), await contract.below(5, 7), await contract.chained(20)];
    const mined = await Promise.all(sent.map((transaction) => transaction.wait()));
    return [...mined.map(({ gasUsed, blockNumber }) => [gasUsed, blockNumber]), await rpc("eth_blockNumber")];
  }

  function watcher(request) {
    const collector = new Collector();
    const watching = new Watcher({ request }, projectSources(hre.config.paths), collector);
    return { results: collector.results, watch: (method, forward) => watching.watch(method, forward) };
  }

  it("only reads, and so changes no gas and no block number", async () => {
    const methods = new Set();
    const { watch, results } = watcher((args) => (methods.add(args.method), hre.network.provider.request(args)));
    expect(await receipts(watch)).to.deep.equal(await receipts((_, forward) => forward()));
    expect(Object.keys(results.findings)).to.have.length(2);
    expect([...methods].filter((method) => !/^eth_(get|blockNumber|chainId)/.test(method))).to.deep.equal([]);
  });

  it("makes one request at a time, so that Hardhat needs no more threads", async () => {
    let [open, most] = [0, 0];
    const { watch } = watcher((args) => {
      most = Math.max(most, ++open);
      return hre.network.provider.request(args).finally(() => open--);
    });
    await receipts(watch);
    expect(most).to.equal(1);
  });

  it("holds every replay to the chain, down to a grant that is missing in it", async () => {
    const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
    // On this chain, whatever the replay left empty in the task manager's storage has been written.
    const { watch, results } = watcher(async (args) => {
      const answer = await hre.network.provider.request(args);
      const [address, , block] = args.params ?? [];
      const isAfter = address === TASK_MANAGER_ADDRESS.toLowerCase() && block === (await rpc("eth_blockNumber"));
      return args.method === "eth_getStorageAt" && isAfter && BigInt(answer) === 0n ? "0x1" : answer;
    });
    await rpc("hardhat_reset");
    const contract = await hre.ethers.deployContract("Latecomer");
    await watch("eth_sendTransaction", async () => (await contract.put(1)).hash);
    expect(results.findings).to.deep.equal({});
    expect(Object.keys(results.notChecked).join()).to.match(/^Latecomer.put: .* left other storage or grants/);
  });

  it("lists a transaction as not checked when the node refuses a read, and lets it pass", async () => {
    const refuse = () => Promise.reject(new Error("no history here"));
    const { watch, results } = watcher((args) =>
      args.method === "eth_getStorageAt" ? refuse() : hre.network.provider.request(args),
    );
    await receipts(watch);
    expect(Object.keys(results.notChecked)).to.include("Overflows.below: the checker failed: no history here");
  });
});
