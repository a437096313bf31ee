const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");

const REPORT = ["access.txt", "findings.json", "findings.sarif", "index.html", "lcov.info"];

/**
 * How `cofhe:check` starts and ends, on either Hardhat.
 * @param create Gives an empty project.
 * @param options `header` is what a test file starts with. The rest is for the project's `config`.
 */
module.exports = function command(create, { header = "", hasWorkers = true, ...options } = {}) {
  let project;
  const configure = (settings) => project.config(settings, { ...options, name: "hardhat.config.js" });
  const test = (title, body = "") => `${header}\nit("${title}", async () => { ${body} });`;
  const reportFiles = () => fs.readdirSync(project.path("cofhe-report")).sort();

  before(() => {
    project = create().write({
      "test/one.js": test("first test"),
      "test/deep/er/two.js": test("second test"),
      "test/deep/notes.md": "No test.",
      "scripts/deploy.js": 'console.log("deploying");',
      "docs/notes.md": "No test.",
    });
    configure({ cofhe: { gasSummary: true } });
  });

  it("takes a folder, and runs each of its tests once", async () => {
    const both = await project.hardhat(["cofhe:check", "test", "test/one.js"]);
    expect(both.match(/(first|second) test/g)).to.have.members(["first test", "second test"]);
    expect(await project.hardhat(["cofhe:check", "test/deep/"]))
      .to.include("second test")
      .and.not.include("first test");
  });

  it("takes the project's folder for all its tests, and runs no script", async () => {
    expect(await project.hardhat(["cofhe:check", "."]))
      .to.include("first test")
      .and.not.include("deploying");
  });

  it("names an argument that it cannot use, and keeps the last report", async () => {
    await project.hardhat(["cofhe:check", "test/one"]);
    for (const [args, message] of [
      [["test/one.js", "test/nope.js"], '"test/nope.js" does not exist'],
      [["docs"], '"docs" is a folder with no test file'],
      [["docs/notes.md"], '"docs/notes.md" is not a test file'],
      [["--fail-on", "critical"], '--fail-on is "critical", and takes high, medium, low or review'],
      [["--grep", "add("], "--grep takes a regular expression"],
      [["--expect-access", "test/one.js/access.txt"], '--expect-access names "test/one.js/access.txt"'],
    ]) {
      expect(await project.hardhatFails(["cofhe:check", ...args]))
        .to.include(message)
        .and.not.match(/unexpected error|bug in Hardhat|first test/i);
    }
    expect(reportFiles()).to.deep.equal(REPORT);
  });

  it("replaces a file of the last report that cannot be written to", async () => {
    await project.hardhat(["cofhe:check"]);
    fs.chmodSync(project.path("cofhe-report/access.txt"), 0o444);
    // Root can write to a read-only file, but not through this.
    fs.rmSync(project.path("cofhe-report/lcov.info"));
    fs.symlinkSync("gone/lcov.info", project.path("cofhe-report/lcov.info"));
    await project.hardhat(["cofhe:check"]);
    expect(fs.lstatSync(project.path("cofhe-report/lcov.info")).isFile()).to.equal(true);
  });

  for (const parallel of hasWorkers ? [false, true] : [false]) {
    it(`fails, and keeps no old report, when a test ends ${parallel ? "a worker" : "the process"}`, async () => {
      await project.write({ "other/exits.js": test("exits", "process.exit(0);") }).hardhat(["cofhe:check"]);
      const mocha = { parallel, jobs: 2 };
      const config = parallel ? project.config({ mocha, test: { mocha } }, options) : [];
      const output = await project.hardhatFails(["cofhe:check", "test/one.js", "other/exits.js", ...config]);
      if (parallel) {
        const [{ invocations }] = JSON.parse(project.read("cofhe-report/findings.sarif")).runs;
        expect(invocations[0].toolExecutionNotifications[0].message.text).to.include("Some tests failed");
      } else {
        expect(output).to.include("cofhe:check ended before its report was written");
        expect(reportFiles()).to.deep.equal([]);
      }
    });
  }

  it("leaves no report when the contracts do not compile", async () => {
    await project.hardhat(["cofhe:check"]);
    project.write({ "contracts/Broken.sol": "pragma solidity ^0.8.25; contract {" });
    const output = await project
      .hardhatFails(["cofhe:check"])
      .finally(() => fs.rmSync(project.path("contracts"), { recursive: true }));
    expect(output).to.include("Broken.sol").and.not.include("ended before");
    expect(reportFiles()).to.deep.equal([]);
  });

  it("stops at Ctrl-C, even in an endless loop, and leaves no temporary folder and no report", async () => {
    const spin = `(await import("node:fs")).writeSync(1, "spinning"); for (;;);`;
    await project.write({ "other/spins.js": test("spins", spin) }).hardhat(["cofhe:check"]);
    const TMPDIR = fs.mkdtempSync(path.join(os.tmpdir(), "tmp-"));
    const ours = () => fs.readdirSync(TMPDIR).flatMap((name) => /^cofhe-\w+/.exec(name) ?? []);
    const job = await project.startHardhat(["cofhe:check", "other/spins.js"], { TMPDIR }).waitFor(/spinning/);
    expect(ours()).to.have.members(["cofhe-check", "cofhe-gas"]);
    expect((await job.stop("SIGINT")).signal).to.equal("SIGINT");
    for (let tries = 0; tries < 400 && ours().length > 0; tries++) await sleep(50);
    expect([ours(), reportFiles()]).to.deep.equal([[], []]);
  });
};
