const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { ROOT } = require("../../scripts/root");
const { launchBrowser } = require("../support/browser");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const reportOf = (project) => JSON.parse(project.read("cofhe-report/findings.json"));
const solidity = (settings) => ({ solidity: { version: "0.8.28", settings: { evmVersion: "cancun", ...settings } } });

const HEADER = `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;\nimport "@fhenixprotocol/cofhe-contracts/FHE.sol";\n`;

function withCases(project) {
  fs.cpSync(path.join(ROOT, "test/solidity/check"), project.path("contracts/check"), { recursive: true });
  return project.write({
    "contracts/today/FHE.sol": read("test/solidity/today/FHE.sol"),
    "test/scenarios.js": read("test/check/scenarios.js"),
  });
}

/** Takes each `FHE.allowThis` of these names out in turn, and expects a finding in the function that stores it. */
async function expectEachRemovalFound(project, file, storers, args = []) {
  const original = project.read(file);
  for (const [name, storer] of Object.entries(storers)) {
    expect(original).to.include(`FHE.allowThis(${name});`);
    await project
      .write({ [file]: original.replace(`FHE.allowThis(${name});`, "") })
      .hardhatFails(["cofhe:check", ...args]);
    const found = reportOf(project).findings.map((finding) => `${finding.rule} in ${finding.function}`);
    expect([...new Set(found)], name).to.deep.equal([`stored-without-access in ${storer}`]);
  }
}

describe("cofhe:check, at length", function () {
  this.timeout(600_000);

  describe("the cases", () => {
    let project;
    before(() => (project = withCases(Project.linked())));
    const expectMarked = () =>
      expect(reportedFindings(reportOf(project))).to.deep.equal(markedFindings(project.directory, "contracts/check"));

    it("are found via IR", async () => {
      await project.hardhatFails([
        "cofhe:check",
        ...project.config(solidity({ viaIR: true, optimizer: { enabled: true } })),
      ]);
      expectMarked();
    });

    it("are in view in each picture beside a finding, on a desktop and on a phone", async () => {
      const browser = await launchBrowser();
      try {
        for (const width of [1280, 390]) {
          const page = await browser.newPage({ viewport: { width, height: 700 } });
          await page.goto(pathToFileURL(project.path("cofhe-report/index.html")).href);
          await page.locator(".finding").evaluateAll((cards) => cards.forEach((card) => (card.open = true)));
          const inView = await page
            .locator(".finding .picture")
            .evaluateAll(
              (pictures) =>
                pictures.filter((picture) =>
                  [...picture.querySelectorAll(".found")].some(
                    (node) => node.getBoundingClientRect().right <= picture.getBoundingClientRect().right,
                  ),
                ).length,
            );
          expect(inView)
            .to.equal(await page.locator(".finding .picture").count())
            .and.be.above(10);
        }
      } finally {
        await browser.close();
      }
    });

    it("are found without the optimizer, once each in a parallel run", async () => {
      project.write({ "test/again.js": project.read("test/scenarios.js").replace('"cases"', '"again"') });
      await project.hardhatFails(["cofhe:check", "--parallel", ...project.config({}, { name: "hardhat.config.js" })]);
      expectMarked();
      const { findings, selects } = reportOf(project);
      expect(findings.find(({ contract }) => contract === "Bids").tests).to.have.members(["cases bids", "again bids"]);
      expect(selects.find(({ file }) => file.endsWith("SilentBugs.sol"))).to.include({ true: 2, false: 0 });
    });

    it("fall silent when the lines that it gives are written", async () => {
      const file = "contracts/check/SilentBugs.sol";
      const lines = project.read(file).split("\n");
      for (const { rule, line, fix, message } of reportOf(project).findings.filter(
        (finding) => finding.file === file,
      )) {
        const old = lines[line - 1].replace(/\/\/.*/, "");
        lines[line - 1] = {
          "stored-without-access": old + fix,
          "unchecked-handle": fix + old.replace("quoter.quote()", "value"),
          "input-made-public": fix,
          "wrapped-value": `share = FHE.asEuint64(FHE.div(${message.split("`")[1]}, FHE.asEuint128(3000)));`,
        }[rule];
      }
      const args = [
        "cofhe:check",
        "test/scenarios.js",
        "--grep",
        "invoice|puts a|charges|bids|third",
        ...project.config(),
      ];
      const output = await project.write({ [file]: lines.join("\n") }).hardhatFails(args);
      // The two thefts now revert.
      expect(output).to.match(/3 passing[^]*2 failing/);
      expect(output.match(/reverted with reason string 'no access'/g)).to.have.length(2);
      expect(reportOf(project).findings.filter((finding) => finding.file === file)).to.deep.equal([]);
    });
  });

  it("serves cofhe-contracts 0.0.13, where a decryption makes a value public", async () => {
    const project = Project.linked(undefined, { "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13" }).write({
      "contracts/Old.sol": `${HEADER}contract Old {
        euint32 pending; euint32 count;
        constructor() { count = FHE.asEuint32(1); FHE.allowThis(count); }
        function run(InEuint32 calldata input) external {
          euint32 value = FHE.asEuint32(input);
          FHE.decrypt(value); // finds input-made-public
          pending = FHE.not(value);
          FHE.decrypt(pending);
          count = FHE.add(count, value); // finds stored-without-access
          FHE.decrypt(count);
        }
      }`,
      "test/old.js": `const hre = require("hardhat");
        it("runs", async () => void (await (await hre.cofhe.client()).wrap(await hre.ethers.deployContract("Old")).run(3)));`,
    });
    await project.hardhatFails(["cofhe:check", ...project.config()]);
    expect(reportedFindings(reportOf(project))).to.deep.equal(markedFindings(project.directory, "contracts"));
  });

  it("advises a guard that conserves a token's supply", async () => {
    const token = `${HEADER}contract Token {
      mapping(address => euint8) public held;
      function mint(address to, uint8 amount) external { _set(to, FHE.asEuint8(amount)); }
      function send(address to, InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        /* guard */
        _set(msg.sender, FHE.sub(held[msg.sender], amount));
        _set(to, FHE.add(amount, held[to]));
      }
      function _set(address account, euint8 value) private { FHE.allowThis(held[account] = value); }
    }`;
    const test = `const hre = require("hardhat"); const assert = require("node:assert/strict");
      for (const [mine, theirs, amount] of [[5, 0, 7], [100, 200, 60], [100, 100, 60]])
        it("sends " + amount, async () => {
          const [[a, b], token] = [await hre.ethers.getSigners(), await hre.ethers.deployContract("Token")];
          await token.mint(a, mine);
          await token.mint(b, theirs);
          await (await hre.cofhe.client(a)).wrap(token).send(b.address, amount);
          await hre.cofhe.mocks.expectForAllInputs([token.held(a), token.held(b)], ([x, y]) => x + y === BigInt(mine + theirs));
        });`;
    const project = Project.linked().write({ "contracts/Token.sol": token, "test/token.js": test });
    const check = ["cofhe:check", ...project.config()];
    let source = token;
    // Each guard goes before both sides, and its amount takes the place of the one before.
    for (const [amount, name] of [
      ["amount", "moved"],
      ["moved", "fitting"],
    ]) {
      expect(await project.hardhatFails(check)).to.match(/\d failing/);
      const [{ fix, message }] = reportOf(project).findings;
      expect(message).to.include(`use \`${name}\` in place of \`${amount}\` on every side`);
      source = source.replace(/\/\* guard \*\/[^}]*/, (sides) => fix + sides.replaceAll(amount, name));
      project.write({ "contracts/Token.sol": source });
    }
    expect(await project.hardhat([...check, "--explore"])).to.match(/3 passing[^]*^0 findings/m);
  });

  describe("a flattened file, on a fork", () => {
    let project, node, config;
    before(async () => {
      project = Project.linked().write({ "contracts/SilentBugs.sol": read("test/solidity/check/SilentBugs.sol") });
      const flatten = `require("node:fs").writeFileSync("flat.txt", await hre.run("flatten:get-flattened-sources"));`;
      await project.script(flatten, ["--no-compile", ...project.config()]);
      const wide = `contract Wide {
        function run(uint8 n) external {
          ${Array.from({ length: 20 }, (_, index) => `FHE.allowSender(FHE.not(FHE.asEuint8(n + ${index})));`).join("\n")}
        }
        function choose(euint8 a) external {
          FHE.select(
            FHE.asEbool(true), // which
            a,
            FHE.not(a)
          );
        }
      }`;
      // Hardhat keeps a build for as long as one of its files is unchanged.
      const steady = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25; contract Steady {}";
      project.write({ "contracts/SilentBugs.sol": project.read("flat.txt") + wide, "contracts/Steady.sol": steady });
      node = await project.startNode(project.config());
      const onNode = [...project.config({ networks: { other: { url: node.url } } }), "--network", "other"];
      const address = /0x\w{40}/.exec(
        await project.script('console.log((await hre.ethers.deployContract("Invoice")).target)', onNode),
      )[0];
      config = project.config({ networks: { hardhat: { forking: { url: node.url } } } });
      project.write({
        "test/first.js": `const hre = require("hardhat");
          it("records", async () => {
            await (await hre.cofhe.client()).wrap(await hre.ethers.getContractAt("Invoice", "${address}")).record(1, 2);
            await (await hre.ethers.deployContract("Wide")).run(1);
          });`,
      });
    });
    after(() => node?.stop());

    it("has its first transaction checked, at the project's own line", async () => {
      const output = await project.hardhatFails(["cofhe:check", ...config]);
      const { findings, notChecked, notRun } = reportOf(project);
      expect(notChecked).to.deep.equal([]);
      expect(findings.map(({ contract, fix }) => [contract, fix])).to.deep.equal([
        ["Invoice", "FHE.allowThis(quantity);"],
      ]);
      expect(project.read(findings[0].file).split("\n")[findings[0].line - 1]).to.include(
        "quantity = FHE.asEuint32(count)",
      );
      expect(notRun.map(({ contract }) => contract))
        .to.include("Locker")
        .and.not.include("FHE");
      expect(output).to.include("    FHE.select(FHE.asEbool(true), a, FHE.not(a))\n");
    });

    it("lists the contract from before the fork as not explored, and says that a line is of an earlier build", async () => {
      const source = project.read("contracts/SilentBugs.sol");
      project.write({ "contracts/SilentBugs.sol": `\n\n\n${source}` });
      const flags = ["--explore", "--explore-seconds", "600", "--grep", "records", "--out", "explored"];
      await project.hardhatFails(["cofhe:check", ...flags, ...config]);
      const { findings, notExplored } = JSON.parse(project.read("explored/findings.json"));
      expect(notExplored.map(({ subject }) => subject.slice(0, 22))).to.deep.equal(["Calls to Invoice at 0x"]);
      const stale = findings.filter(({ message }) => message.includes("is of an earlier build"));
      expect([...new Set(stale.map(({ contract }) => contract))]).to.deep.equal(["Invoice"]);
    });

    it("gets a page on which a wide picture fits and can be read, and whose summary is not green", async () => {
      const browser = await launchBrowser();
      try {
        const page = await browser.newPage({ viewport: { width: 1280, height: 700 } });
        await page.goto(pathToFileURL(project.path("cofhe-report/index.html")).href);
        const [shown, drawn, room] = await page
          .locator("details", { hasText: "Wide.run" })
          .locator("svg")
          .evaluate((svg) => [
            svg.getBoundingClientRect().width,
            svg.viewBox.baseVal.width,
            svg.parentNode.clientWidth,
          ]);
        expect(shown).to.be.within(0.9 * drawn, room);
      } finally {
        await browser.close();
      }
      await project.hardhat(["cofhe:check", "--grep", "nothing", ...config]);
      expect(project.read("cofhe-report/index.html")).to.include('<a href="#findings" class="warn"><b>0</b>');
    });

    it("fails under --strict when no transaction was checked, or one was not", async () => {
      expect(await project.hardhatFails(["cofhe:check", "--strict", "--grep", "nothing", ...config])).to.include(
        "--strict asks",
      );
      project.write({
        "strict.js": `const hre = require("hardhat");
          it("runs code with no source", async () => {
            const wide = await hre.ethers.deployContract("Wide");
            await hre.network.provider.send("hardhat_setCode", [wide.target, (await wide.getDeployedCode()) + "00"]);
            await wide.run(1);
          });`,
      });
      await project.hardhat(["cofhe:check", "strict.js", ...config]);
      expect(await project.hardhatFails(["cofhe:check", "strict.js", "--strict", ...config])).to.include(
        "1 not checked",
      );
    });
  });

  it("shows a bug in a dependency at the project's contract, where a comment can silence it", async () => {
    const child = (comment) =>
      `${HEADER}import {Invoice} from "bugs/SilentBugs.sol";\n${comment}\ncontract Bill is Invoice {}`;
    const project = Project.linked().write({
      "node_modules/bugs/package.json": '{ "name": "bugs", "version": "1.0.0" }',
      "node_modules/bugs/SilentBugs.sol": read("test/solidity/check/SilentBugs.sol"),
      "contracts/Bill.sol": child(""),
      "test/bill.js": `const hre = require("hardhat");
        it("records", async () => void (await (await hre.cofhe.client()).wrap(await hre.ethers.deployContract("Bill")).record(1, 2)));`,
    });
    await project.hardhatFails(["cofhe:check", ...project.config()]);
    const { findings, selects } = reportOf(project);
    expect(findings[0]).to.include({ file: "contracts/Bill.sol", line: 6, contract: "Bill", function: "record" });
    expect(findings[0].message).to.include("It happens at bugs/SilentBugs.sol:13.");
    expect(selects).to.deep.equal([]);
    project.write({ "contracts/Bill.sol": child("// cofhe-ignore stored-without-access: never read") });
    await project.hardhat(["cofhe:check", ...project.config()]);
  });

  describe("the examples", () => {
    for (const [example, file, storers] of [
      ["counter", "Counter.sol", { _one: "constructor", value: "_store" }],
      ["confidential-token", "FHERC20.sol", { balance: "_setBalance", supply: "_setSupply" }],
    ]) {
      it(`${example} is clean, and each removed allowThis of a stored value is reported`, async () => {
        const project = Project.linked(`fixtures/${example}`);
        expect(await project.hardhat(["cofhe:check", "--explore"])).to.match(
          /^0 findings in [1-9]\d* FHE transactions/m,
        );
        expect(reportOf(project).notChecked).to.deep.equal([]);
        await expectEachRemovalFound(project, `contracts/${file}`, storers);
      });
    }

    it("the others have theirs reported too", async () => {
      const without = (file) => read(`fixtures/${file}`).replace(/FHE.allowThis\(\w+\);/, "");
      const project = Project.linked().write({
        "contracts/Counter.sol": without("counter-dapp/contracts/Counter.sol"),
        "contracts/Savings.sol": without("foundry/src/Savings.sol"),
        "contracts/Score.sol": without("tools/contracts/Score.sol"),
        "test/each.js": `const hre = require("hardhat");
          it("stores", async () => {
            await (await hre.ethers.deployContract("Counter")).increment();
            await (await hre.cofhe.client()).wrap(await hre.ethers.deployContract("Savings")).add(1);
            await hre.ethers.deployContract("Score", [1]);
          });`,
      });
      await project.hardhatFails(["cofhe:check", ...project.config()]);
      const found = reportOf(project).findings.map((finding) => `${finding.contract}.${finding.function}`);
      expect(found).to.deep.equal(["Counter.increment", "Savings._add", "Score._store"]);
    });

    for (const [runner, installed, args, title] of [
      ["Mocha", "hardhat3-ethers", [], /^PiggyBank, with ethers \w/],
      ["node:test", "hardhat3-viem", ["--config", "viem.config.ts"], /^PiggyBank, with viem \w/],
    ]) {
      it(`on Hardhat 3 with ${runner}, likewise`, async () => {
        const project = Hardhat3Project.on(installed, "fixtures/hardhat3");
        expect(await project.hardhat(["cofhe:check", "--explore", ...args])).to.match(
          /^0 findings in [1-9]\d* FHE transactions/m,
        );
        await expectEachRemovalFound(project, "contracts/PiggyBank.sol", { savings: "_keep" }, args);
        expect(reportOf(project).findings[0].file).to.equal("contracts/PiggyBank.sol");
        expect(reportOf(project).findings[0].tests[0]).to.match(title);
      });
    }
  });

  describe("a project with markup in its names", () => {
    const MARKUP = "<img src=x onerror=document.title=1>";
    const FILE = `contracts/${MARKUP} #%.sol`;
    const CONTRACT = `${HEADER}contract Long {
      euint8 public total;
      function add(uint8 rounds) external {
        for (uint8 i = 0; i < rounds; ++i) total = FHE.add(total, FHE.asEuint8(i)); // </code></div>${MARKUP}
        FHE.allowThis(total);
      }
    }`;
    const SCRIPT = `await (await hre.ethers.deployContract("Long")).add(100);`;
    let project;
    before(() => {
      const test = `const hre = require("hardhat"); it(${JSON.stringify(`${MARKUP}\u001b[2J`)}, async () => { ${SCRIPT} });`;
      project = Project.linked().write({ [FILE]: CONTRACT, "test/long.js": test });
    });

    it("gets a page in which they stay text, that fetches nothing, folds a loop and fits a phone", async () => {
      const output = await project.hardhatFails(["cofhe:check", ...project.config()]);
      expect(output).to.include(`Test:  ${MARKUP}\\u001b[2J`);
      const [{ locations }] = JSON.parse(project.read("cofhe-report/findings.sarif")).runs[0].results;
      expect(
        decodeURIComponent(new URL(locations[0].physicalLocation.artifactLocation.uri, "file:///").pathname),
      ).to.equal(`/${FILE}`);

      const browser = await launchBrowser();
      try {
        const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
        const requests = [];
        page.on("request", (request) => requests.push(request.url()));
        await page.goto(pathToFileURL(project.path("cofhe-report/index.html")).href);
        expect(requests).to.have.length(1);
        expect(await page.locator("img, script").count()).to.equal(0);
        expect((await page.locator(".finding").innerText()).split(MARKUP)).to.have.length(4);
        expect(await page.locator("details:not(.finding) .node .name").allTextContents()).to.have.members([
          "constant ×100",
          "add ×100",
        ]);
        await page.locator(".finding a.place").click();
        expect(await page.locator(".line:target").innerText()).to.include("total = FHE.add(total");
        expect(await page.evaluate("document.documentElement.scrollWidth")).to.equal(375);
      } finally {
        await browser.close();
      }
    });

    it("prints a finding once, as it happens, with check: true, and loads nothing without it", async () => {
      const script = `${SCRIPT} console.error("between"); ${SCRIPT}
        console.error("loaded", Object.keys(require.cache).filter((file) => /dist.(check|sources)|dagre/.test(file)).length);`;
      const checked = await project.script(script, project.config({ cofhe: { check: true } }));
      expect(checked).to.match(/wrapped-value {2}in Long.add[^]*\n\nbetween\nloaded [1-9]/);
      expect(await project.script(script, project.config())).to.equal("between\nloaded 0\n");
    });

    it("passes with an ignore comment, fails with a failed test, and refuses a malformed comment", async () => {
      const check = ["cofhe:check", ...project.config()];
      const commented = (comment) =>
        project.write({ [FILE]: CONTRACT.replace("for (", `// cofhe-ignore ${comment}\nfor (`) });
      const fingerprint = () =>
        JSON.parse(project.read("cofhe-report/findings.sarif")).runs[0].results[0].partialFingerprints;
      const unmoved = fingerprint();
      await commented("unchecked-handle: this only moves the line").hardhatFails(check);
      expect(fingerprint()).to.deep.equal(unmoved);
      expect(await commented("wrapped-value: a checksum").hardhat(check)).to.include(
        "0 findings in 1 FHE transaction, 1 ignored",
      );
      project.write({ "test/fails.js": 'it("fails", () => { throw new Error("no"); });' });
      expect(await project.hardhatFails(check))
        .to.include("0 findings")
        .and.include("Some tests failed");
      expect(project.read("cofhe-report/findings.sarif")).to.include("Some tests failed");
      expect(await commented("wrapped-value").hardhatFails(check))
        .to.include(`${FILE}:7: cofhe-ignore needs a reason`)
        .and.not.include("passing");
    });
  });
});
