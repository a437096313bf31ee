const { expect } = require("chai");
const fs = require("node:fs");
const { Project } = require("./support/project");

describe("the README", () => {
  it("takes an empty project to a passing test, and shows the failure that it says it will", async () => {
    const readme = fs.readFileSync(require.resolve("../README.md"), "utf8");
    const files = Object.fromEntries(
      [...readme.matchAll(/```\w+\n\/\/ (\S+)\n([^]*?)```/g)].map(([, name, text]) => [name, text]),
    );
    const project = Project.linked().write(files);
    expect(await project.hardhat(["test"]))
      .to.include("1 passing")
      .and.to.include("0.1.3 is older than 0.2");

    project.write({ "contracts/Secret.sol": files["contracts/Secret.sol"].replace("FHE.allowThis(total);", "") });
    const output = await project.hardhatFails(["test"]);
    const [shown] = /^CoFHE: [^`]*/m.exec(readme);
    for (const part of shown.split(/…|\n/)) expect(output).to.include(part.trim());
  });
});
