// Measures inside one process, and prints milliseconds as JSON on its last line.
import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import cofhe from "hardhat-cofhe";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { deployWorkloads, medianOf, time, timeWorkloads } from "./timing.cjs";

const FIXED_GAS = 16_777_216;

/** Two environments take turns, connection by connection. */
async function connections() {
  const environments = {
    floor: await createHardhatRuntimeEnvironment({}),
    ours: await createHardhatRuntimeEnvironment({ plugins: [cofhe] }),
  };
  const times = { floor: [], ours: [] };
  for (let turn = 0; turn < 101; turn++) {
    for (const [subject, { network }] of Object.entries(environments)) {
      const connect = async () => (await network.create()).provider.request({ method: "eth_blockNumber" });
      times[subject].push(await time(connect));
    }
  }
  return Object.fromEntries(Object.entries(times).map(([subject, list]) => [subject, list.sort((a, b) => a - b)[50]]));
}

async function ethersWith(gas) {
  const { network } = await createHardhatRuntimeEnvironment({ plugins: [hardhatEthers, cofhe] });
  return (await network.create({ override: { gas } })).ethers;
}

/** A chain with a fixed limit and one that estimates take turns, ten transactions at a time. */
async function limits() {
  const chains = {
    fixed: await deployWorkloads(await ethersWith(FIXED_GAS)),
    estimated: await deployWorkloads(await ethersWith("auto")),
  };
  const results = { fixed: {}, estimated: {} };
  for (const workload of Object.keys(chains.fixed)) {
    const times = { fixed: [], estimated: [] };
    for (let turn = 0; turn < 41; turn++) {
      for (const [subject, sends] of Object.entries(chains))
        times[subject].push(await medianOf(1, (index) => sends[workload](10 * turn + index), 0));
    }
    for (const [subject, list] of Object.entries(times)) results[subject][workload] = list.sort((a, b) => a - b)[20];
  }
  return results;
}

const JOBS = { connections, limits, workloads: async () => timeWorkloads(await ethersWith(FIXED_GAS)) };
console.log(JSON.stringify(await JOBS[process.argv[2]]()));
process.exit(0);
