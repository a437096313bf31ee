// Measures inside one process, and prints milliseconds as JSON on its last line.
import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import cofhe from "hardhat-cofhe";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { time, timeWorkloads } from "./timing.cjs";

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

async function workloads(gas) {
  const { network } = await createHardhatRuntimeEnvironment({ plugins: [hardhatEthers, cofhe] });
  return timeWorkloads((await network.create({ override: { gas } })).ethers);
}

const JOBS = { connections, estimated: () => workloads("auto"), fixed: () => workloads(16_777_216) };
console.log(JSON.stringify(await JOBS[process.argv[2]]()));
process.exit(0);
