// Measures inside one Hardhat process, and prints milliseconds as JSON on its last line.
const assert = require("node:assert");
const { HardhatEthersProvider } = require("@nomicfoundation/hardhat-ethers/internal/hardhat-ethers-provider");
const hre = require("hardhat");
const { createProvider } = require("hardhat/internal/core/providers/construction");
const { deployWorkloads, medianOf, time, timeWorkloads } = require("./timing");

const { ethers } = hre;
const subject = process.env.BENCH_SUBJECT;
const STAND_IN = { floor: "FloorTaskManager", storing: "StoringTaskManager", released: "StoringTaskManager" }[subject];
const TASK_MANAGER = "0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9";

async function workloads() {
  if (STAND_IN) {
    await hre.network.provider.send("hardhat_setCode", [
      TASK_MANAGER,
      (await hre.artifacts.readArtifact(STAND_IN)).deployedBytecode,
    ]);
  }
  const times = { ...(await timeWorkloads(ethers)), megabytes: process.resourceUsage().maxRSS / 1024 };
  if (STAND_IN) return times;
  const batchInput = await roundTrip(await ethers.deployContract("Box"), "value");
  return { ...times, batchInput, structInput: await roundTrip(await ethers.deployContract("Tally"), "count") };
}

async function roundTrip(contract, getter) {
  const wrapped = (await hre.cofhe.client()).wrap(contract);
  return medianOf(7, async (index) => {
    await wrapped.set(index);
    assert.equal(await wrapped[getter](), BigInt(index));
  });
}

/** The EVM steps of each workload's second transaction, in its own code and in the task manager. */
async function steps() {
  const counts = {};
  for (const [name, send] of Object.entries(await deployWorkloads(ethers))) {
    await send(0);
    const bare = { disableMemory: true, disableStack: true, disableStorage: true };
    const { structLogs } = await hre.network.provider.send("debug_traceTransaction", [(await send(1)).hash, bare]);
    const own = structLogs.filter(({ depth }) => depth === 1).length;
    counts[name] = { own, mock: structLogs.length - own };
  }
  return counts;
}

/** A chain with this many increments behind it, and the three calls to time on it. */
async function chainOf(provider, transactions) {
  const signer = await new HardhatEthersProvider(provider, "hardhat").getSigner();
  const [client, tally] = [await hre.cofhe.client(signer, { provider }), await ethers.deployContract("Tally", signer)];
  for (let sent = 0; sent < transactions; sent++) await tally.increment();
  const handle = await tally.count();
  const { mock_getPlaintext } = require("hardhat-cofhe");
  const calls = {
    send: () => tally.increment(),
    getPlaintext: () => mock_getPlaintext(provider, handle),
    unseal: () => client.unseal(handle),
  };
  return { handle, calls };
}

/** Two chains take turns call by call, so that the machine's changing speed cancels out. Then `explain` on the long one. */
async function scale() {
  const { wrapProvider } = require("./node_modules/hardhat-cofhe/dist/hardhat2/wrap-provider");
  const short = await chainOf(
    await wrapProvider(await createProvider(hre.config, "hardhat", hre.artifacts), hre, "hardhat"),
    1_000,
  );
  const long = await chainOf(hre.network.provider, 10_000);
  const result = {
    1000: {},
    10000: {},
    explain: await time(() => hre.cofhe.mocks.explain(long.handle, { depth: 10_000 })),
  };
  for (const name of Object.keys(short.calls)) {
    const times = { 1000: [], 10000: [] };
    for (let turn = 0; turn < 200; turn++) {
      times[1000].push(await time(short.calls[name]));
      times[10000].push(await time(long.calls[name]));
    }
    for (const length of [1000, 10000]) result[length][name] = times[length].sort((a, b) => a - b)[100];
  }
  return result;
}

({ workloads, steps, scale })[process.env.BENCH_WORKER]().then((result) => console.log(JSON.stringify(result)));
