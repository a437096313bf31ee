const { Project } = require("./project");

let compiled;

/** One compiled copy of the counter fixture, shared by the tests that only add configs and scripts to it. */
function counterProject() {
  compiled ??= (async () => {
    const project = Project.linked("fixtures/counter");
    await project.hardhat(["compile", ...project.config()]);
    return project;
  })();
  return compiled;
}

/** Script text that deploys a counter and checks that it counts. */
const COUNTS = `
  const counter = await (await hre.ethers.deployContract("Counter")).waitForDeployment();
  await (await counter.increment()).wait();
  await hre.cofhe.mocks.expectPlaintext(await counter.count(), 1n);
`;

module.exports = { counterProject, COUNTS };
