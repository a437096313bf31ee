// Usage: npm run bench [-- start-up transactions scale gas gateway]
const { measureNodeStartUp } = require("./node-start-up");
const { inTurns, setUpProject, SUBJECTS } = require("./subjects");

const ms = (value) => (value === undefined ? "" : `${value.toFixed(value < 1 ? 2 : value < 100 ? 1 : 0)} ms`);
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const verdict = (met) => (met ? "met" : "MISSED");

function header(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

function printTransactions({ floor, storing, ours, existing }, statistic) {
  header(
    `Transaction, ${statistic}`,
    "Floor",
    "Storing floor",
    "Ours",
    "0.3.1",
    "Our speed-up",
    "Best possible",
    "Target",
  );
  for (const [label, workload, target] of [
    ["`Auction.settle(seed, 10)`", "settle", 8],
    ["`Ledger.transfer`", "transfer", 4],
    ["`Tally.increment`", "increment", 2.5],
    ["Encrypt, send, unseal", "roundTrip", 40],
  ]) {
    const field = `${statistic} ${workload}`;
    const speedUp = existing[field] / ours[field];
    const ceiling = storing[field] === undefined ? "" : `${(existing[field] / storing[field]).toFixed(1)}×`;
    const times = [floor, storing, ours, existing].map((subject) => ms(subject[field]));
    row(label, ...times, `${speedUp.toFixed(1)}×`, ceiling, `≥ ${target}×, ${verdict(speedUp >= target)}`);
  }
}

const SECTIONS = {
  "start-up"(project) {
    header("Start-up", "No plugin", "Ours", "0.3.1", "Ours against no plugin", "Target");
    const timeRow = (label, { floor, ours, existing }, limit) => {
      const ratio = ours.ms / floor.ms;
      row(
        label,
        ms(floor.ms),
        ms(ours.ms),
        ms(existing.ms),
        `${ratio.toFixed(2)}×`,
        `≤ ${limit}×, ${verdict(ratio <= limit)}`,
      );
    };
    // The existing plugin takes long and varies little, so it gets fewer turns.
    const measure = (...args) => ({
      ...inTurns(3, ["existing"], (subject) => project.hardhat(subject, ...args)),
      ...inTurns(21, ["floor", "ours"], (subject) => project.hardhat(subject, ...args)),
    });
    const test = measure("test");
    timeRow("`hardhat test`, one test", test, 1.15);
    const extra = test.ours.megabytes - test.floor.megabytes;
    const sizes = SUBJECTS.map((subject) => `${test[subject].megabytes.toFixed(0)} MB`);
    row("Its peak memory", ...sizes, `+${extra.toFixed(0)} MB`, `≤ +25 MB, ${verdict(extra <= 25)}`);
    timeRow("`hardhat --help`", measure("--help"), 1.1);
  },

  transactions(project) {
    project.hardhat("storing", "compile");
    const results = inTurns(5, [...SUBJECTS, "storing"], (subject) => project.worker(subject, "workloads"));
    for (const statistic of ["median", "fastest"]) printTransactions(results, statistic);
  },

  scale(project) {
    header("Each call", "After 1,000 transactions", "After 10,000", "Ratio", "Target");
    const { 1000: few, 10000: many, explain } = project.worker("ours", "scale");
    for (const field of Object.keys(few)) {
      const ratio = many[field] / few[field];
      row(field, ms(few[field]), ms(many[field]), `${ratio.toFixed(2)}×`, `≤ 1.3×, ${verdict(ratio <= 1.3)}`);
    }
    row("explain, 10,000 ancestors", "", ms(explain), "", `< 1 s, ${verdict(explain < 1000)}`);
  },

  gas() {
    // Gas is deterministic, and `npm test` holds this snapshot to the mocks.
    const { logsOff, logsOn } = require("../test/gas-snapshot.json");
    header("Gas", "Network", "Ours", "Difference", "Logs on against off", "Targets");
    for (const [name, network] of Object.entries(require("../test/network-workloads.json"))) {
      const [excess, logs] = [logsOff[name] / network - 1, logsOn[name] / logsOff[name]];
      const figures = [network, logsOff[name]].map((gas) => gas.toLocaleString("en"));
      row(
        `\`${name}\``,
        ...figures,
        `${excess < 0 ? "" : "+"}${(excess * 100).toFixed(1)}%`,
        `${logs.toFixed(2)}×`,
        `±15% and ≤ 2×, ${verdict(Math.abs(excess) <= 0.15 && logs <= 2)}`,
      );
    }
  },

  async gateway(project) {
    header("Ready to serve", "`hardhat node`", "`cofhe:local`", "Difference", "Target");
    const { node, local } = await measureNodeStartUp(project);
    row("With cached keys", ms(node), ms(local), ms(local - node), `≤ 3 s, ${verdict(local - node <= 3000)}`);
  },
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown !== undefined) throw new Error(`No section "${unknown}". They are: ${Object.keys(SECTIONS).join(", ")}.`);
  const project = setUpProject();
  for (const subject of SUBJECTS) project.hardhat(subject, "test");
  for (const name of names.length > 0 ? names : Object.keys(SECTIONS)) await SECTIONS[name](project);
}

main(process.argv.slice(2));
