// Usage: npm run bench [-- section …]
const { setUpProject } = require("./subjects");

// Each is given a function that sets the Hardhat 2 project up, for those that need it.
const SECTIONS = {
  "start-up": (project) => require("./start-up").printStartUp(project()),
  transactions: (project) => require("./transactions").printTransactions(project()),
  scale: (project) => require("./transactions").printScale(project()),
  hardhat3: (project) => require("./hardhat3").printHardhat3(project()),
  gas: () => require("./gas").printGas(),
  gateway: (project) => require("./node-start-up").printNodeStartUp(project()),
  dashboard: (project) => require("./dashboard").printDashboard(project()),
  check: () => require("./check").printCheck(),
  calls: () => require("./calls").printCalls(),
  recall: () => require("./recall").printRecall(),
  assertions: () => require("./assertions").printAssertions(),
  invariants: () => require("./invariants").printInvariants(),
  explanations: () => require("./explanations").printExplanations(),
  foundry: () => require("./foundry").printFoundry(),
  "foundry-check": () => require("./foundry-check").printFoundryCheck(),
  install: () => require("./install").printInstall(),
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown !== undefined) throw new Error(`No section "${unknown}". They are: ${Object.keys(SECTIONS).join(", ")}.`);
  let project;
  for (const name of names.length > 0 ? names : Object.keys(SECTIONS))
    await SECTIONS[name](() => (project ??= setUpProject()));
}

main(process.argv.slice(2));
