// It runs itself as a script of this repository's own Hardhat project, which has the contracts.
const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const { ROOT } = require("../scripts/root");
const { time } = require("./project/timing");
const { median } = require("./subjects");
const { header, ms, ratioCells, row, target } = require("./table");

const BIDS = 50;
// A turn at the rates sends a whole auction. One at the calls is short, so a busy machine shows in it more.
const TURNS = { rates: 5, calls: 31 };
const UNRELATED = [100, 1000];

/** A chain of its own, with `cofhe.mocks` for it. */
async function newChain(hre) {
  const { HardhatEthersProvider } = require("@nomicfoundation/hardhat-ethers/internal/hardhat-ethers-provider");
  const { createProvider } = require("hardhat/internal/core/providers/construction");
  const { hostOn } = require("../dist/hardhat2/host");
  const { wrapProvider } = require("../dist/hardhat2/wrap-provider");
  const { createRuntime } = require("../dist/runtime/api/runtime");
  const provider = await wrapProvider(await createProvider(hre.config, "hardhat", hre.artifacts), hre, "hardhat");
  const cofhe = createRuntime(hostOn(hre, "hardhat", provider));
  const ethers = new HardhatEthersProvider(provider, "hardhat");
  const signers = await Promise.all((await provider.send("eth_accounts")).map((address) => ethers.getSigner(address)));
  return {
    mocks: cofhe.mocks,
    clients: await Promise.all(signers.map((signer) => cofhe.client(signer))),
    deploy: (name) => hre.ethers.deployContract(name, signers[0]),
  };
}

/** The first account bids nothing, and the second only once, and loses. */
async function runAuction({ clients, deploy }) {
  const auction = await deploy("BlindAuction");
  for (let index = 0; index < BIDS; index++) {
    const bidder = clients[index === 0 ? 1 : 2 + (index % (clients.length - 2))];
    await bidder.wrap(auction).bid(100 + ((index * 7919) % 1009));
  }
  await auction.close();
  return { bid: await auction.bidOf(clients[1]), highest: await auction.highest() };
}

/** Medians by name. The calls take turns, so that the machine's changing speed cancels out. */
async function timeInTurns(turns, calls) {
  const times = Object.fromEntries(Object.keys(calls).map((name) => [name, []]));
  for (let turn = 0; turn < turns; turn++)
    for (const [name, call] of Object.entries(calls)) times[name].push(await time(call));
  return Object.fromEntries(Object.entries(times).map(([name, each]) => [name, median(each)]));
}

/** Cases a second, by sending the transactions and by the assertion. Only cases that reach the predicate count. */
async function rates(send, assertion) {
  let cases = 0;
  const times = await timeInTurns(TURNS.rates, { send, assertion: () => assertion(() => cases++) });
  return [1000 / times.send, (1000 * cases) / TURNS.rates / times.assertion];
}

async function printRates(hre) {
  const chain = await newChain(hre);
  const { mocks, deploy, clients } = chain;
  const stakeOnNew = async () => {
    const [cash, staking] = [await deploy("Cash"), await deploy("CarefulStaking")];
    await cash.issue(clients[0], 1_000_000);
    const stake = () => clients[0].wrap(staking).stake(cash, 20n);
    await stake();
    return { stake, handles: [await cash.held(staking), await staking.staked(clients[0])] };
  };
  const [{ handles }, { stake }] = [await stakeOnNew(), await stakeOnNew()];
  const { bid, highest } = await runAuction(chain);
  const subjects = {
    "One stake": [stake, (count) => mocks.expectForAllInputs(handles, ([held, staked]) => (count(), held === staked))],
    [`${BIDS} bids`]: [
      () => runAuction(chain),
      (count) => mocks.expectForAllInputs([bid, highest], ([one, top]) => (count(), one <= top)),
    ],
  };
  header("Cases a second", "Sending the transactions", "`expectForAllInputs`", "Ratio", "Target");
  for (const [label, subject] of Object.entries(subjects)) {
    const [sent, evaluated] = await rates(...subject);
    const cells = [sent, evaluated, evaluated / sent].map((number) =>
      number.toLocaleString("en", { maximumSignificantDigits: 3 }),
    );
    row(label, cells[0], cells[1], `${cells[2]}×`, target("≥ 100×", evaluated >= 100 * sent));
  }
}

/** An auction amid other auctions by the same accounts, and a default call of each assertion on it. */
async function callsAmid(hre, transactions) {
  const chain = await newChain(hre);
  const others = async () => {
    for (let sent = 0; sent < transactions / 2; sent += BIDS) await runAuction(chain);
  };
  await others();
  const { bid, highest } = await runAuction(chain);
  await others();
  const { mocks, clients } = chain;
  const max = await mocks.getPlaintext(highest);
  return {
    expectForAllInputs: () => mocks.expectForAllInputs([bid, highest], ([one, top]) => one <= top),
    expectSecretFrom: () => mocks.expectSecretFrom(bid, clients[0]),
    inferable: async () => assert.deepEqual(await mocks.inferable(bid, clients[0]), { min: 0n, max }),
  };
}

async function printCalls(hre) {
  const [few, many] = [await callsAmid(hre, UNRELATED[0]), await callsAmid(hre, UNRELATED[1])];
  const first = [await time(few.expectSecretFrom), await time(many.expectSecretFrom)];
  const amounts = UNRELATED.map((count) => count.toLocaleString("en"));
  header(`On ${BIDS} bids`, `Amid ${amounts[0]} other bids`, "Target", `Amid ${amounts[1]}`, "Ratio", "Target");
  for (const name of Object.keys(few)) {
    const { short, long } = await timeInTurns(TURNS.calls, { short: few[name], long: many[name] });
    row(`\`${name}\``, ms(short), target("< 1 s", short < 1000), ms(long), ...ratioCells(long / short, 1.5));
  }
  row("The first call, which reads the chain", ms(first[0]), target("< 2 s", first[0] < 2000), ms(first[1]), "", "");
}

async function measure() {
  const hre = require("hardhat");
  await hre.run("compile", { quiet: true });
  await printRates(hre);
  await printCalls(hre);
}

function printAssertions() {
  execFileSync(process.execPath, ["--require", "hardhat/register", __filename], { cwd: ROOT, stdio: "inherit" });
}

if (require.main === module) void measure();

module.exports = { printAssertions };
