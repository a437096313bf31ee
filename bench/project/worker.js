// Measures inside one Hardhat process, and prints milliseconds as JSON on its last line.
const assert = require("node:assert");
const { HardhatEthersProvider } = require("@nomicfoundation/hardhat-ethers/internal/hardhat-ethers-provider");
const hre = require("hardhat");
const { createProvider } = require("hardhat/internal/core/providers/construction");

const { ethers } = hre;
const subject = process.env.BENCH_SUBJECT;
const STAND_IN = { floor: "FloorTaskManager", storing: "StoringTaskManager" }[subject];
const TASK_MANAGER = "0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9";

async function time(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/**
 * Hardhat keeps each transaction's trace until a garbage collection, so most transactions also pay for fresh memory,
 * by the step. The fastest ones did not, and show the computing alone.
 */
async function sample(count, run, warmUp = Math.ceil(count / 5)) {
  const times = [];
  for (let index = 0; index < warmUp + count; index++) times.push(await time(() => run(index)));
  const sorted = times.slice(warmUp).sort((a, b) => a - b);
  return { median: sorted[count >> 1], fastest: sorted[0] };
}

async function workloads() {
  if (STAND_IN) {
    await hre.network.provider.send("hardhat_setCode", [
      TASK_MANAGER,
      (await hre.artifacts.readArtifact(STAND_IN)).deployedBytecode,
    ]);
  } else {
    await hre.run("task:cofhe-mocks:deploy", { silent: true });
    await hre.cofhe.mocks.disableLogs();
  }
  const [alice, bob] = await ethers.getSigners();
  const [tally, ledger, auction] = [
    await ethers.deployContract("Tally"),
    await ethers.deployContract("Ledger"),
    await ethers.deployContract("Auction"),
  ];
  const times = {
    settle: await sample(40, (index) => auction.settle(1000 * (index + 1), 10)),
    transfer: await sample(100, (index) => ledger.transfer(bob, index + 1)),
    increment: await sample(200, () => tally.increment()),
  };
  if (!STAND_IN) times.roundTrip = await roundTrip(alice, tally);
  const named = ([name, { median, fastest }]) => [
    [`median ${name}`, median],
    [`fastest ${name}`, fastest],
  ];
  return Object.fromEntries(Object.entries(times).flatMap(named));
}

async function roundTrip(signer, tally) {
  if (subject === "ours") {
    const { Encryptable } = require("hardhat-cofhe");
    const client = await hre.cofhe.client(signer);
    return sample(50, async (index) => {
      await tally.set(await client.encrypt(Encryptable.uint32(index)));
      assert.equal(await client.unseal(tally.count()), BigInt(index));
    });
  }
  const { cofhejs, Encryptable, FheTypes } = require("cofhejs/node");
  await hre.cofhe.expectResultSuccess(hre.cofhe.initializeWithHardhatSigner(signer));
  return sample(3, async (index) => {
    await tally.set((await cofhejs.encrypt([Encryptable.uint32(BigInt(index))])).data[0]);
    assert.equal((await cofhejs.unseal(await tally.count(), FheTypes.Uint32)).data, BigInt(index));
  });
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

({ workloads, scale })[process.env.BENCH_WORKER]().then((result) => console.log(JSON.stringify(result)));
