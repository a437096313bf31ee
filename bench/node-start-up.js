const { freePort, Project } = require("../test/support/project");
const { median } = require("./subjects");
const { header, ms, row, target } = require("./table");

/** Milliseconds until `hardhat node` serves, and until `cofhe:local` has loaded its keys and served one. */
async function measureNodeStartUp({ directory, environment }) {
  async function timeToServe(task) {
    const [port, gatewayPort] = [await freePort(), await freePort()];
    const flags = task === "node" ? ["--hostname", "127.0.0.1"] : ["--gateway-port", `${gatewayPort}`];
    const start = performance.now();
    const job = await new Project(directory)
      .startHardhat([task, "--port", `${port}`, ...flags], environment("ours"))
      .waitFor(/Started HTTP/);
    if (task !== "node") {
      const response = await fetch(`http://127.0.0.1:${gatewayPort}/GetNetworkPublicKey`, {
        method: "POST",
        body: '{"securityZone":0}',
      });
      if (!response.ok) throw new Error(await response.text());
    }
    const elapsed = performance.now() - start;
    await job.stop();
    return elapsed;
  }

  // Makes the keys, if this is the first run.
  await timeToServe("cofhe:local");
  const rounds = [];
  for (let round = 0; round < 5; round++) rounds.push([await timeToServe("node"), await timeToServe("cofhe:local")]);
  return { node: median(rounds.map(([node]) => node)), local: median(rounds.map(([, local]) => local)) };
}

async function printNodeStartUp(project) {
  header("Ready to serve", "`hardhat node`", "`cofhe:local`", "Difference", "Target");
  const { node, local } = await measureNodeStartUp(project);
  row("With cached keys", ms(node), ms(local), ms(local - node), target("≤ 3 s", local - node <= 3000));
}

module.exports = { printNodeStartUp };
