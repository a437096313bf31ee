const fs = require("node:fs");

const HOOK = `afterEach(function () {
  const { file, state, err } = this.currentTest;
  console.log("ENDED", JSON.stringify([/(\\d+)\\.js$/.exec(file)[1], state, err?.name, err?.message]));
});`;

/** The same test for each contract's sound twin, which has `Sound` after its name. */
const forTwins = (project, text) =>
  text.replace(/(?<=(?:deployContract|getContractAt)\(")(\w+?)(Wallet)?(?=")/g, (whole, name, wallet = "") => {
    const twin = `${name}Sound${wallet}`;
    const sources = fs.readdirSync(project.path("contracts")).filter((file) => file.endsWith(".sol"));
    return sources.some((file) => project.read(`contracts/${file}`).includes(`contract ${twin} `)) ? twin : whole;
  });

/**
 * Copies the findings' written tests to another folder, and runs them one after the other on one chain.
 * Gives those that do not fail by their assertion, or under `hasTwins` do not pass on the twin, each with what it did.
 */
async function wrongTests(project, findings, { hasTwins = false } = {}) {
  const wrong = [];
  const runs = findings.flatMap(({ contract, rule, repro }) => {
    const name = `${contract} ${rule}`;
    if (repro.file === undefined) return (wrong.push(`${name} has no test, as ${repro.whyNot}`), []);
    const text = project.read(repro.file);
    return [{ name, text }, ...(hasTwins ? [{ name, text: forTwins(project, text), isTwin: true }] : [])];
  });
  const files = Object.fromEntries(runs.map(({ text }, index) => [`test/copied/${index}.js`, text]));
  project.write({ "test/copied/hook.js": HOOK, ...files });
  const { output } = await project.startHardhat(["test", "test/copied/hook.js", ...Object.keys(files)]).done;
  fs.rmSync(project.path("test/copied"), { recursive: true });

  const endings = [...output.matchAll(/^ENDED (.*)/gm)].map(([, json]) => JSON.parse(json));
  if (endings.length !== runs.length) throw new Error(output);
  for (const [index, state, errorName, message] of endings) {
    const { name, text, isTwin } = runs[index];
    if (isTwin ? state !== "passed" : errorName !== "AssertionError")
      wrong.push(`${name}${isTwin ? ", on its twin," : ""} ${state}: ${message}\n${text}`);
  }
  return wrong;
}

module.exports = { wrongTests };
