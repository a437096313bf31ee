const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, pack } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** To be preloaded. It prints the most memory that the process has had, in MB. */
const PEAK = `process.on("exit", () => require("node:worker_threads").isMainThread && console.log("peak", process.resourceUsage().maxRSS / 1024));`;

/** The project in which the floors and this package take turns. */
function setUpProject() {
  const directory = installProject("bench", "bench/project", { "hardhat-cofhe": pack() });
  for (const source of ["Workloads.sol", "today"])
    fs.cpSync(path.join(ROOT, "test/solidity", source), path.join(directory, "contracts", source), { recursive: true });
  // A home of its own, kept between runs because it holds the gateway's keys.
  const home = path.join(directory, "node_modules", ".home");
  fs.mkdirSync(home, { recursive: true });
  const environment = (subject, more) => ({
    ...process.env,
    HOME: home,
    XDG_CACHE_HOME: "",
    BENCH_SUBJECT: subject,
    ...more,
  });
  const cli = path.join(directory, "node_modules/hardhat/internal/cli/bootstrap.js");
  const node = (subject, args, more) =>
    execFileSync(process.execPath, args, {
      cwd: directory,
      env: environment(subject, more),
      encoding: "utf8",
      stdio: ["ignore", "pipe", 2],
    });

  const project = {
    directory,
    environment,
    hardhat(subject, ...args) {
      const start = performance.now();
      const output = node(subject, ["--require", "./report-memory.js", cli, ...args]);
      return { ms: performance.now() - start, megabytes: Number([...output.matchAll(/peak memory: (.*)/g)].at(-1)[1]) };
    },
    worker: (subject, job) => JSON.parse(node(subject, ["worker.js"], { BENCH_WORKER: job }).trim().split("\n").at(-1)),
  };
  for (const subject of ["floor", "ours"]) project.hardhat(subject, "test");
  return project;
}

/** Medians by subject and field. The subjects take turns, so that a slow spell of the machine hits all alike. */
function inTurns(rounds, subjects, measure) {
  const results = Array.from({ length: rounds }, () =>
    Object.fromEntries(subjects.map((subject) => [subject, measure(subject)])),
  );
  const medians = (subject) =>
    Object.fromEntries(
      Object.keys(results[0][subject]).map((field) => [field, median(results.map((round) => round[subject][field]))]),
    );
  return Object.fromEntries(subjects.map((subject) => [subject, medians(subject)]));
}

module.exports = { inTurns, median, PEAK, setUpProject };
