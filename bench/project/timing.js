// Shared by the workers of both Hardhats.

async function time(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

async function medianOf(count, run, warmUp = Math.ceil(count / 5)) {
  const times = [];
  for (let index = 0; index < warmUp + count; index++) times.push(await time(() => run(index)));
  return times.slice(warmUp).sort((a, b) => a - b)[count >> 1];
}

async function timeWorkloads(ethers) {
  const [, bob] = await ethers.getSigners();
  const [tally, ledger, auction] = [
    await ethers.deployContract("Tally"),
    await ethers.deployContract("Ledger"),
    await ethers.deployContract("Auction"),
  ];
  return {
    settle: await medianOf(40, (index) => auction.settle(1000 * (index + 1), 10)),
    transfer: await medianOf(100, (index) => ledger.transfer(bob, index + 1)),
    increment: await medianOf(200, () => tally.increment()),
  };
}

module.exports = { medianOf, time, timeWorkloads };
