// Measures inside one Hardhat process, and prints milliseconds as JSON on its last line.
const assert = require("node:assert");
const hre = require("hardhat");

const { ethers } = hre;
const subject = process.env.BENCH_SUBJECT;
const STAND_IN = { floor: "FloorTaskManager", storing: "StoringTaskManager" }[subject];
const TASK_MANAGER = "0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9";

async function time(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

async function median(count, run, warmUp = Math.ceil(count / 5)) {
  const times = [];
  for (let index = 0; index < warmUp + count; index++) times.push(await time(() => run(index)));
  return times.slice(warmUp).sort((a, b) => a - b)[count >> 1];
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
  // The first pass grows the process's memory, which takes longer than the work and varies more.
  await median(30, (index) => auction.settle(1_000_000 + 1000 * index, 10));
  const times = {
    settle: await median(30, (index) => auction.settle(1000 * (index + 1), 10)),
    transfer: await median(100, (index) => ledger.transfer(bob, index + 1)),
    increment: await median(200, () => tally.increment()),
  };
  return STAND_IN ? times : { ...times, roundTrip: await roundTrip(alice, tally) };
}

async function roundTrip(signer, tally) {
  if (subject === "ours") {
    const { Encryptable } = require("hardhat-cofhe");
    const client = await hre.cofhe.client(signer);
    return median(50, async (index) => {
      await tally.set(await client.encrypt(Encryptable.uint32(index)));
      assert.equal(await client.unseal(tally.count()), BigInt(index));
    });
  }
  const { cofhejs, Encryptable, FheTypes } = require("cofhejs/node");
  await hre.cofhe.expectResultSuccess(hre.cofhe.initializeWithHardhatSigner(signer));
  return median(3, async (index) => {
    await tally.set((await cofhejs.encrypt([Encryptable.uint32(BigInt(index))])).data[0]);
    assert.equal((await cofhejs.unseal(await tally.count(), FheTypes.Uint32)).data, BigInt(index));
  });
}

/** The time for each send and read after 1,000 transactions and after 10,000, then `explain` on all of them. */
async function scale() {
  const client = await hre.cofhe.client();
  const tally = await ethers.deployContract("Tally");
  const times = {};
  let sent = 0;
  for (const total of [1_000, 10_000]) {
    for (; sent < total - 500; sent++) await tally.increment();
    const send = await median(500, () => tally.increment(), 0);
    sent = total;
    const handle = await tally.count();
    const getPlaintext = await median(2000, () => hre.cofhe.mocks.getPlaintext(handle));
    times[total] = { send, getPlaintext, unseal: await median(300, () => client.unseal(handle)) };
  }
  const handle = await tally.count();
  return { ...times, explain: await time(() => hre.cofhe.mocks.explain(handle, { depth: 10_000 })) };
}

({ workloads, scale })[process.env.BENCH_WORKER]().then((result) => console.log(JSON.stringify(result)));
