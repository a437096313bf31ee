// How many of each rule's textbook bugs `--explore` finds, in each ordinary form, and how many sound twins it blames.
const fs = require("node:fs");
const { CASES, projectOf, search } = require("./recall/cases");
const { header, row, target } = require("./table");

const SEEDS = [1, 2, 3, 4, 5];

const shareFound = (results) => results.filter(({ isFound }) => isFound).length / results.length;
const twinsBlamed = (results) => results.filter(({ blamed }) => blamed.length > 0).length;
const cellsOf = (results) => [results.length, `${(100 * shareFound(results)).toFixed(1)}%`, twinsBlamed(results)];
const valuesOf = (items, field) => [...new Set(items.map((each) => each[field]))];

async function printRecall() {
  const results = [];
  // The compiler cannot hold all of the cases at once.
  for (const rule of valuesOf(CASES, "rule")) {
    const cases = CASES.filter((each) => each.rule === rule);
    const project = projectOf(cases);
    for (const seed of SEEDS) results.push(...(await search(project, cases, seed)));
    fs.rmSync(project.directory, { recursive: true });
    console.error(`${rule}: ${cellsOf(results.filter((each) => each.rule === rule)).join(", ")}`);
  }

  for (const [field, title] of Object.entries({
    rule: "Rule",
    storage: "Storage",
    gate: "Gate",
    amounts: "Amounts",
    seed: "Seed",
  })) {
    header(title, "Searches", "Found", "Twins blamed");
    for (const value of valuesOf(results, field))
      row(value, ...cellsOf(results.filter((each) => each[field] === value)));
  }
  header("All", "Searches", "Found", "Twins blamed", "Target");
  row("", ...cellsOf(results), target("≥ 99% and no twin", shareFound(results) >= 0.99 && twinsBlamed(results) === 0));
  for (const { rule, storage, gate, amounts, seed, isFound, blamed } of results) {
    const form = `${rule}, ${storage}, ${gate}, ${amounts}, seed ${seed}`;
    if (!isFound) console.log(`Missed: ${form}`);
    for (const finding of blamed) console.log(`Blamed: ${form}: ${finding.rule} in ${finding.function}`);
  }
}

module.exports = { printRecall };
