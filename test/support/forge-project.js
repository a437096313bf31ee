const fs = require("node:fs");
const { projectPath } = require("../../scripts/installed-projects");
const { Project } = require("./project");

const CONFIG = `[profile.default]
isolate = true
evm_version = "cancun"
remappings = [
    "hardhat-cofhe/=node_modules/hardhat-cofhe/",
    "@fhenixprotocol/=node_modules/@fhenixprotocol/",
    "@openzeppelin/=node_modules/@openzeppelin/",
]
`;

/** The part of a config that lets forge work with no network: npm's compiler, and a package's copy of forge-std. */
const offline = (config) =>
  config
    .replace("[profile.default]\n", '$&solc = "./solc.js"\noffline = true\nauto_detect_remappings = false\n')
    .replace("remappings = [\n", '$&    "forge-std/=node_modules/@uniswap/v4-core/lib/forge-std/src/",\n');

/** An otherwise empty folder with the packed package, forge, and no Hardhat. */
function forgeProject(config = CONFIG) {
  const project = Project.linked(undefined, { ".cache": null }, projectPath("foundry/node_modules"));
  for (const file of ["forge.js", "solc.js"]) fs.cpSync(projectPath(`foundry/${file}`), project.path(file));
  return project.write({ "foundry.toml": offline(config) });
}

/** Runs `npx cofhe-check`. `report` is its findings.json, if it has written one. */
async function cofheCheck(project, args = [], env = {}) {
  const { code, output } = await project.start("npx", ["--no", "--", "cofhe-check", ...args], {
    npm_config_update_notifier: "false",
    ...env,
  }).done;
  const hasReport = output.includes("Report: cofhe-report");
  return { code, output, report: hasReport ? JSON.parse(project.read("cofhe-report/findings.json")) : undefined };
}

/** Runs the tests in a folder. Gives why each file's own test has failed, or else "passes". */
async function runWitnesses(project, folder = "cofhe-report/tests") {
  const { output } = await project.start("node", ["forge.js", "test", "--json"], { FOUNDRY_TEST: folder }).done;
  const report = output.split("\n").find((line) => line.startsWith("{"));
  if (report === undefined) throw new Error(output);
  const suites = Object.entries(JSON.parse(report)).filter(([name]) => name.startsWith(folder));
  return Object.fromEntries(
    suites.map(([name, { test_results: results }]) => {
      const failed = Object.values(results).find(({ status }) => status !== "Success");
      return [name.split(":")[0], failed ? failed.reason : results["testWitness()"] && "passes"];
    }),
  );
}

module.exports = { cofheCheck, forgeProject, runWitnesses };
