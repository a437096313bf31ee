// Shared by the workers of both Hardhats.

async function time(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

const BATCH = 10;

/** The time of one call, from the median batch. Single calls' medians would leave garbage collection out. */
async function medianOf(batches, run, warmUp = Math.ceil(batches / 5)) {
  const times = [];
  for (let batch = 0; batch < warmUp + batches; batch++) {
    const runBatch = async () => {
      for (let index = 0; index < BATCH; index++) await run(batch * BATCH + index);
    };
    times.push((await time(runBatch)) / BATCH);
  }
  return times.slice(warmUp).sort((a, b) => a - b)[batches >> 1];
}

/** For each workload, a function that sends its transaction of that number. */
async function deployWorkloads(ethers) {
  const [, bob] = await ethers.getSigners();
  const [tally, ledger, auction] = [
    await ethers.deployContract("Tally"),
    await ethers.deployContract("Ledger"),
    await ethers.deployContract("Auction"),
  ];
  return {
    settle: (index) => auction.settle(1000 * (index + 1), 10),
    transfer: (index) => ledger.transfer(bob, index + 1),
    increment: () => tally.increment(),
  };
}

async function timeWorkloads(ethers) {
  const { settle, transfer, increment } = await deployWorkloads(ethers);
  return {
    settle: await medianOf(9, settle),
    transfer: await medianOf(15, transfer),
    increment: await medianOf(25, increment),
  };
}

module.exports = { deployWorkloads, medianOf, time, timeWorkloads };
