const { expect } = require("chai");
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { Project } = require("../support/project");

describe("cofhe:check, which Hardhat 2 ends as soon as it returns", () => {
  it("loses none of its output to a pipe that is read late", async () => {
    const project = Project.linked().write({ "test/talks.js": 'it("talks", () => console.log("x".repeat(2e6)));' });
    const job = project.startHardhat(["cofhe:check", ...project.config()]);
    job.child.stdout.pause();
    while (job.child.exitCode === null && !fs.existsSync(project.path("cofhe-report/index.html"))) await sleep(50);
    await sleep(500);
    job.child.stdout.resume();
    expect((await job.done).output.slice(2e6)).to.include("Report:");
  });
});
