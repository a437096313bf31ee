const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { runForgeTests, failures } = require("../support/forge");
const { cofheCheck, forgeProject, runWitnesses } = require("../support/forge-project");
const { Project } = require("../support/project");

const EXPLORE = ["--explore", "--explore-seconds", "800"];
const placesOf = (entries) => entries.map(({ file, line, rule }) => `${file}:${line} ${rule}`);
const textsOf = (entries) => entries.map(({ subject, reason }) => `${subject}: ${reason}`);

/** The number of the line that has this text. */
const lineOf = (text, part) => 1 + text.split("\n").findIndex((line) => line.includes(part));

/** Each file of these folders, with the time of its last change. */
const stampsOf = (project, folders) =>
  folders.flatMap((folder) =>
    fs
      .readdirSync(project.path(folder), { recursive: true })
      .map((file) => `${file} ${fs.statSync(project.path(folder, file)).mtimeMs}`),
  );

describe("cofhe-check", function () {
  this.timeout(900_000);

  describe("as docs/foundry.md shows it", () => {
    const page = fs.readFileSync(require.resolve("../../docs/foundry.md"), "utf8");
    const section = page.split("## Find the bugs")[1].split("## Switch from")[0];
    const blocks = (text, language) => text.match(new RegExp(`(?<=\`{3}${language}\n)[^]*?(?=\`{3})`, "g"));
    const [vault, test] = blocks(section, "solidity");
    let project, stamps, run;

    before(async () => {
      project = forgeProject(blocks(page, "toml")[0]).write({ "src/Vault.sol": vault, "test/Vault.t.sol": test });
      expect(failures(await runForgeTests(project))).to.deep.equal({});
      stamps = stampsOf(project, ["out", "cache"]);
      run = await cofheCheck(project, EXPLORE);
    });

    it("finds the four bugs at their lines, with no Hardhat", () => {
      expect(fs.existsSync(project.path("node_modules/hardhat"))).to.equal(false);
      expect(run.code).to.equal(1);
      expect(placesOf(run.report.findings), run.output).to.have.members([
        `src/Vault.sol:${lineOf(vault, "total = FHE.add")} wrapped-value`,

        `src/Vault.sol:${lineOf(vault, "FHE.asEuint32(0)")} stored-without-access`,
        `src/Vault.sol:${lineOf(vault, "balanceOf[who]")} open-secret`,
        `test/Vault.t.sol:${lineOf(test, "assertEq(")} broken-invariant`,
      ]);
      expect(run.output).to.include(section.match(/^test\/Vault\.t\.sol:[^`]*/m)[0]);
      expect(project.read("cofhe-report/index.html"))
        .to.include("alice calls Vault.close()")
        .and.include("testWitness");
    });

    it("leaves out/ and the cache as they were", () =>
      expect(stampsOf(project, ["out", "cache"])).to.deep.equal(stamps));

    it("writes tests that fail until the bugs are mended", async () => {
      fs.cpSync(project.path("cofhe-report/tests"), project.path("test/kept"), { recursive: true });
      expect(Object.values(await runWitnesses(project, "test/kept"))).to.have.members([
        "a wrong number is kept",
        "a stored value cannot be used again",
        "another's secret can be read",
        "assertion failed: 1 != 0",
      ]);
      const side = (hunk, marks) => hunk.match(new RegExp(`(?<=^[${marks}]).*`, "gm")).join("\n");
      const hunks = blocks(section, "diff")[0].split("\n\n");
      project.write({
        "src/Vault.sol": hunks.reduce((text, hunk) => text.replace(side(hunk, " "), side(hunk, " +")), vault),
      });
      expect(Object.values(await runWitnesses(project, "test/kept"))).to.deep.equal(Array(4).fill("passes"));
      const { code, output } = await cofheCheck(project, [...EXPLORE, "--strict", "--", "--fuzz-runs", "3"]);
      expect(code, output).to.equal(0);
      expect(output).to.match(/^0 findings .*, 1 to review, /m);
    });

    it("says in forge's own words why there is nothing to check", async () => {
      const failing = async (args, env) => {
        const { code, output } = await cofheCheck(project, args, env);
        expect(code, output).to.equal(1);
        expect(output).not.to.match(/^\s+at /m);
        return output;
      };
      expect(await failing(["--", "--no-such-option"])).to.include("unexpected argument '--no-such-option'");
      expect(await failing(["--match-test", "("])).to.include("regex parse error");
      expect(await failing(["--explode"])).to.include("Unknown option '--explode'");
      expect(await failing(["--fail-on", "worst"])).to.include('--fail-on is "worst"');
      expect(await failing(["--strict", "--match-test", "nothing"]))
        .to.include("No test matches")
        .and.include("nothing was checked");
      project.write({ "src/Broken.sol": "pragma solidity ^0.8.25; contract Broken { uint x = y; }" });
      expect(await failing([]))
        .to.include("Undeclared identifier")
        .and.include("src/Broken.sol:1");
      expect(fs.existsSync(project.path("cofhe-report/findings.json"))).to.equal(false);

      const bin = project.path("node_modules/hardhat-cofhe/dist/foundry/bin.js");
      const withForge = async (script) => {
        const bare = new Project(fs.mkdtempSync(project.path("bare-")));
        bare.write({ "foundry.toml": "", ...(script && { "bin/forge": `#!/bin/sh\n${script}` }) });
        if (script) fs.chmodSync(bare.path("bin/forge"), 0o755);
        return bare.start(process.execPath, [bin], { PATH: bare.path("bin") }).done;
      };
      expect((await withForge()).output)
        .to.include("forge could not be started")
        .and.include("Install Foundry");
      const old = await withForge("echo 'forge 0.2.0 (e5318c3 2024-03-20)'");
      expect(old).to.include({ code: 1 });
      expect(old.output).to.include("forge is too old").and.include("forge 0.2.0 (e5318c3 2024-03-20)");
    });
  });

  describe("in a project that uses much of forge", () => {
    let project, run;
    before(async () => {
      project = forgeProject();
      fs.cpSync(path.join(__dirname, "foundry/check"), project.directory, { recursive: true });
      run = await cofheCheck(project);
    });

    it("checks each call that a test makes, and none that is undone or is not the project's", () => {
      const forgetful = project.read("src/Purse.sol").match(/(?<=function )forget\w+/g);
      const { findings, notRun } = run.report;
      expect(
        findings.map((each) => each.function),
        run.output,
      ).to.have.members(forgetful.filter((name) => name !== "forgetInUndoneCall"));
      expect(new Set([...findings, ...notRun].map(({ file }) => path.dirname(file)))).to.deep.equal(new Set(["src"]));
      expect(findings.find((each) => each.function === "forgetInDependency").message).to.include(
        "at lib/kept/Keeper.sol",
      );
      expect(project.read("cofhe-report/access.txt")).not.to.include("Careless");
    });

    it("lists the tests that it could not follow, and those that failed", () => {
      expect(textsOf(run.report.notChecked)).to.deep.equal([
        "CheatcodesTest.testCountsGas: it went differently than under forge, and made another call where forge made vm.assertLt",
        "CheatcodesTest.testUnknownCheatcode: it uses vm.copyStorage, whose effect the checker does not model",
        "OtherMocksTest.testOnAStub: the task manager is not this package's mock. Point the remappings at it, as docs/foundry.md shows",
        "The tests of BlockedSetUpTest: before they began, it uses vm.blobBaseFee, whose effect the checker does not model",
      ]);
      expect(run.output).to.include("Failed: CheatcodesTest.testThatFails: the stage: 0 != 1");
      const [, all, checked] = /(\d+) tests: \d+ passed, 1 failed, (\d+) checked in full/.exec(run.output);
      expect(all - checked).to.equal(4);
    });

    it("says which test passes only without isolate", async () => {
      const { code, report, output } = await cofheCheck(project, ["test/Leaky.t.sol", "--strict"], {
        FOUNDRY_ISOLATE: "false",
        FOUNDRY_CHAIN_ID: "421614",
        FOUNDRY_GAS_LIMIT: "max",
      });
      expect(code, output).to.equal(0);
      for (const { warnings } of [report, run.report]) {
        expect(warnings.map(({ subject, tests }) => [subject, tests])).to.deep.equal([
          ["An FHE call in the test itself", ["LeakyTest.testComputesOnALoan"]],
          ["Purse.addHandle", ["LeakyTest.testLeans"]],
        ]);
      }
      for (const text of [output, project.read("cofhe-report/index.html"), project.read("cofhe-report/findings.sarif")])
        expect(text).to.include("passes only because isolate is off");
    });

    it("passes forge's filters on, and drops nothing from a baseline for the tests that it has not seen", async () => {
      const baseline = ["--baseline", "baseline.json"];
      const first = await cofheCheck(project, [
        "--match-test",
        "testClock|testEther",
        "--no-match-contract",
        "Leaky",
        ...baseline,
        "--update-baseline",
      ]);
      expect(first.output).to.include("2 tests: 2 passed");
      const second = await cofheCheck(project, ["--mt=testClock", ...baseline]);
      expect(second.code, second.output).to.equal(0);
      expect(second.report.baseline.gone).to.deep.equal([]);
      expect(second.report.baseline.unseen.map((each) => each.function)).to.deep.equal(["Purse.forgetIfPaid"]);
    });

    describe("with --explore", () => {
      const FILE = "test/Invariants.t.sol";
      let report, output, witnesses;
      const marked = (mark) =>
        project
          .read(FILE)
          .split("\n")
          .flatMap((line, index) => (line.includes(mark) ? { line: index + 1, rest: line.split(mark)[1] } : []));
      const invariantsIn = (entries) => entries.filter(({ rule }) => rule === "broken-invariant");

      before(async () => {
        ({ report, output } = await cofheCheck(project, [FILE, ...EXPLORE]));
        witnesses = await runWitnesses(project);
      });

      it("runs the invariants after each made-up call, and writes a test that fails in the same way", () => {
        const broken = marked("// finds broken-invariant: ");
        const found = invariantsIn(report.findings);
        expect(
          found.map(({ line }) => line),
          output,
        ).to.have.members(broken.map(({ line }) => line));
        for (const { line, message, repro } of found) {
          const { rest } = broken.find((each) => each.line === line);
          expect(message).to.include(rest);
          expect(witnesses[repro.file]).to.equal(rest);
        }
        expect(found.filter(({ severity }) => severity !== "high").map(({ contract }) => contract)).to.deep.equal([
          "MockedTest",
        ]);
        expect(found.find(({ contract }) => contract === "AfterATestTest").witness).to.equal(
          'after the test "AfterATestTest.testUnlocks"',
        );
      });

      it("only asks for a review where an account has come in that the invariant does not read, or a test has left its targets", () => {
        expect(invariantsIn(report.toReview).map(({ line }) => line)).to.deep.equal(
          marked("// to review").map(({ line }) => line),
        );
      });

      it("says which invariants it has left to forge, and why", () => {
        const lineAt = (name) => `broken-invariant at ${FILE}:${lineOf(project.read(FILE), name)}`;
        expect(textsOf(report.notExplored).filter((text) => /^broken-invariant/.test(text))).to.deep.equal([
          `${lineAt("invariantNeedsForge")}: it uses vm.envOr, to which only forge has the answer`,
          `${lineAt("invariantGhost")}: it reads the ghost variable deposits, which made-up calls would not update`,
        ]);
      });

      it("says which tests it has not started from, and when no call has changed what an invariant reads", () => {
        const entries = report.notExplored.filter(({ subject }) => subject.includes("ManyTest"));
        expect(entries.map(({ reason, tests }) => `${tests}: ${reason}`)).to.have.members([
          "ManyTest.setUp: no made-up call changed what they read",
          "ManyTest.test17: only the first 16 tests of a contract are started from",
          "ManyTest.testExternal: that test is not public",
        ]);
      });

      it("starts from code and storage that setUp has set directly", () => {
        const { witness, repro } = report.findings.find(({ contract }) => contract === "Staged");
        expect(witness).to.equal("after StagedTest.setUp");
        expect(witnesses[repro.file]).to.equal("another's secret can be read");
      });
    });
  });
});
