// Writes each bug in each form, with a sound twin, and has the checker search them.
const fs = require("node:fs");
const { Project } = require("../../test/support/project");
const { BUGS } = require("./bugs");
const { AMOUNTS, GATES, STORAGE } = require("./forms");

const SEEDS = [1, 2, 3, 4, 5];

/**
 * Each rule with each way to keep a value and each gate. The kinds of amount and the seeds take turns, so that each seed
 * has each rule in each form.
 */
const CASES = Object.keys(BUGS).flatMap((rule, r) =>
  Object.keys(STORAGE).flatMap((storage, s) =>
    Object.keys(GATES).map((gate, g) => ({
      name: `Case${r}x${s}x${g}`,
      rule,
      storage,
      gate,
      amounts: BUGS[rule].amounts ?? Object.keys(AMOUNTS)[(r + s + g) % 2],
      seed: SEEDS[(r + s + g) % SEEDS.length],
    })),
  ),
);

const SET_UP = "address admin; Usd usd; Coin coin;";

function sourceOf({ rule, storage, gate: gateName, amounts }, name, isBug) {
  const { type = "euint64", write, shared } = BUGS[rule];
  const { state, both = {}, own, other, isProduct } = STORAGE[storage](type, name);
  const gate = GATES[gateName];
  const fn = (title, body, { amounts: kind = amounts, bits = 32, parameters = [], hasOther, isOnOther } = {}) => {
    const amount = kind && AMOUNTS[kind](bits);
    // A product's other account is its user, whoever calls it.
    const parts = [both, ...(isOnOther ? [] : [own]), ...(hasOther || (isOnOther && !isProduct) ? [other] : [])];
    const all = [
      ...parts.flatMap((part) => part.parameters ?? []),
      ...parameters,
      ...(amount ? [amount.parameter] : []),
    ];
    return `function ${title}(${all.join(", ")}) external ${gate.mutability ?? ""} {
      ${[gate, ...parts].map(({ check }) => check ?? "").join(" ")}
      ${amount ? `euint64 amount = ${amount.value};` : ""}
      ${body}
    }`;
  };
  const credit = (amount) =>
    isProduct
      ? `FHE.allowTransient(${amount}, address(to)); to.credit(${amount});`
      : `${other.value} = keep(FHE.add(${other.value}, ${amount}), ${other.account});`;
  const choosers = [both, own].flatMap(({ parameters = [] }) => parameters.map((each) => each.split(" ")[1]));
  const key = `keccak256(abi.encode(${["msg.sender", ...choosers]}))`;
  const functions = write(
    {
      fn,
      own: own.value,
      key,
      other: other.value ?? own.value,
      holder: other.account ?? "user",
      amounts,
      isProduct,
      credit,
      file: isProduct ? "factory.file" : "_file",
    },
    isBug,
  );
  const members = [SET_UP, state, gate.state ?? "", ...functions].join("\n");
  const [files = "", filing] = shared?.(isBug) ?? [];
  const filer = filing ? `${files}\nfunction _file(bytes32 ticket, address payee) private {\n${filing}\n}` : "";
  const constructor = "constructor(Usd u, Coin c) { admin = msg.sender; usd = u; coin = c; }";
  const header = '// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;\nimport "./Parts.sol";';
  if (!isProduct) return `${header}\ncontract ${name} {\n${constructor}\n${members}\n${filer}\n}`;

  const isWallet = (registry) => `require(${registry}, "no wallet");`;
  const takesCredit = `function credit(euint64 amount) external {
    ${isWallet("factory.isWallet(msg.sender)")}
    held = keep(FHE.add(held, amount), user);
  }`;
  return `${header}
    contract ${name} {
      ${SET_UP} mapping(address => bool) public isWallet;
      ${constructor}
      function open() external { isWallet[address(new ${name}Wallet(msg.sender, admin, usd, coin))] = true; }
      ${filer}
      ${filing ? `function file(bytes32 ticket, address payee) external { ${isWallet("isWallet[msg.sender]")} _file(ticket, payee); }` : ""}
    }
    contract ${name}Wallet {
      ${name} factory = ${name}(msg.sender); address user;
      constructor(address who, address a, Usd u, Coin c) { user = who; admin = a; usd = u; coin = c; }
      ${members}
      ${members.includes("to.credit") ? takesCredit : ""}
    }`;
}

const read = (file) => fs.readFileSync(require.resolve(`./${file}`), "utf8");

/** Sound designs in which one account learns or gains what others have put in. */
const DESIGNS = [...read("Designs.sol").matchAll(/^contract (\w+)/gm)].map(([, name]) => name);

/** The files of these cases and their twins, and the tests that deploy them, which need `ethers`. */
function sourcesOf(cases) {
  const sources = cases.flatMap((each) =>
    [true, false].map((isBug) => {
      const name = isBug ? each.name : `${each.name}Sound`;
      return [name, sourceOf(each, name, isBug)];
    }),
  );
  return {
    contracts: Object.fromEntries(
      [["Parts", read("Parts.sol")], ...sources].map(([name, text]) => [`contracts/${name}.sol`, text]),
    ),
    tests: `for (const name of ${JSON.stringify(sources.map(([name]) => name))})
      it(name, async () => {
        await ethers.deployContract(name, [await ethers.deployContract("Usd"), await ethers.deployContract("Coin")]);
      });`,
  };
}

/** A project with these cases, their twins and the sound designs, whose tests only deploy. */
function projectOf(cases) {
  const { contracts, tests } = sourcesOf(cases);
  const project = Project.linked().write({
    ...contracts,
    "contracts/Designs.sol": read("Designs.sol"),
    "test/deploys.js": `const { ethers } = require("hardhat");
      ${tests}
      for (const name of ${JSON.stringify(DESIGNS)})
        it(name, async () => void (await ethers.deployContract(name, [await ethers.deployContract("Usd")])));`,
  });
  project.config({}, { name: "hardhat.config.js" });
  return project;
}

/** Gives each case with whether its bug was found, and the findings in its twin. Then each design with its findings. */
async function search(project, cases, flags) {
  const args = ["cofhe:check", "--explore", "--explore-seconds", "86400", ...flags];
  const { output } = await project.startHardhat(args).done;
  if (!/^\d+ findings? /m.test(output) || /\d failing/.test(output)) throw new Error(output);
  const { findings } = JSON.parse(project.read("cofhe-report/findings.json"));
  const inFile = (name) => findings.filter(({ file }) => file === `contracts/${name}.sol`);
  if (inFile("Parts").length > 0) throw new Error(`The shared contracts were blamed:\n${output}`);
  const isOf = (rule) => (finding) =>
    finding.rule === rule && finding.severity === (BUGS[rule].severity ?? finding.severity);
  return {
    results: cases.map((each) => ({
      ...each,
      isFound: inFile(each.name).some(isOf(each.rule)),
      blamed: inFile(`${each.name}Sound`),
    })),
    designs: DESIGNS.map((name) => ({ name, blamed: inFile("Designs").filter(({ contract }) => contract === name) })),
  };
}

module.exports = { CASES, projectOf, search, SEEDS, sourcesOf };
