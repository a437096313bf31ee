// How many of each rule's textbook bugs `--explore` finds, in each ordinary form, and how many sound twins it blames.
const fs = require("node:fs");
const { CASES, projectOf, search, SEEDS } = require("./recall/cases");
const { header, row, target } = require("./table");

const shareFound = (results) => results.filter(({ isFound }) => isFound).length / results.length;
const twinsBlamed = (results) => results.filter(({ blamed }) => blamed.length > 0).length;
const cellsOf = (results) => [results.length, `${(100 * shareFound(results)).toFixed(1)}%`, twinsBlamed(results)];
const valuesOf = (items, field) => [...new Set(items.map((each) => each[field]))];

async function printRecall() {
  const results = [];
  const designs = [];
  for (const seed of SEEDS) {
    const cases = CASES.filter((each) => each.seed === seed);
    const project = projectOf(cases);
    const searched = await search(project, cases, ["--seed", String(seed)]);
    results.push(...searched.results);
    designs.push(...searched.designs);
    fs.rmSync(project.directory, { recursive: true });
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
  header("Sound design", "Searches", "Blamed");
  for (const name of valuesOf(designs, "name")) {
    const searches = designs.filter((each) => each.name === name);
    row(name, searches.length, twinsBlamed(searches));
  }
  header("All", "Searches", "Found", "Twins blamed", "Target");
  row(
    "",
    ...cellsOf(results),
    target("≥ 99% and no twin", shareFound(results) >= 0.99 && twinsBlamed([...results, ...designs]) === 0),
  );
  for (const { rule, storage, gate, amounts, seed, isFound, blamed } of results) {
    const form = `${rule}, ${storage}, ${gate}, ${amounts}, seed ${seed}`;
    if (!isFound) console.log(`Missed: ${form}`);
    for (const finding of blamed) console.log(`Blamed: ${form}: ${finding.rule} in ${finding.function}`);
  }
}

module.exports = { printRecall };
