const { Project } = require("./support/project");
const { followReadme } = require("./support/readme");

describe("the README", () => {
  it("takes an empty project on Hardhat 2 to a passing test, a failure and a finding", () =>
    followReadme(Project.linked(), 2));
});
