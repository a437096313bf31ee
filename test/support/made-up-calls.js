// Has the checker make calls up after some transactions, and sends the same calls to Hardhat. The benchmark uses it too.
const { inputsOf } = require("../../dist/check/engines/calls/world/encoding");
const { Campaign } = require("../../dist/check/engines/calls/campaign");
const { Branches } = require("../../dist/check/engines/calls/world/branches");
const { World } = require("../../dist/check/engines/calls/world/world");
const { Exploration } = require("../../dist/check/run/exploration");
const { Collector } = require("../../dist/check/model/collector");
const { RULES } = require("../../dist/check/rules");
const { Watcher } = require("../../dist/check/run/watcher");
const { storePlaintext } = require("../../dist/mocks/reading/plaintexts");
const { quantity } = require("../../dist/mocks/rpc");
const { projectSources } = require("../../dist/sources/project-sources");

const AMPLE_MS = 600_000;

/**
 * @param setUp Sends the transactions of a test, through the provider that it is given.
 * @returns Each call that was made up, as a try: the made-up calls before it, and then itself.
 */
async function makeUpCalls(hre, setUp, options = {}) {
  const [{ provider }, sources, collector] = [hre.network, projectSources(hre.config.paths), new Collector()];
  const exploration = new Exploration(collector, AMPLE_MS, (work) => work());
  const watcher = new Watcher(provider, sources, collector, exploration);
  const request = (args) => watcher.watch(args.method, () => provider.request(args));
  collector.startTest("sets up");
  await setUp(new hre.ethers.BrowserProvider({ request }, undefined, { cacheTimeout: -1 }));
  await exploration.finishTrials();

  const plain = new WeakMap();
  const plainOf = ({ call, transaction, ok, trace }) => {
    const output = ok ? undefined : (trace.stop?.output.toHex() ?? "0x");
    if (!plain.has(call)) plain.set(call, { call, transaction, ok, output, logs: [...trace.machine.logs] });
    return plain.get(call);
  };
  const [tries, start] = [[], performance.now()];
  const onSent = (sent, world) => {
    const before = world.madeUp.filter((each) => each !== sent);
    tries.push([...before, sent].map((each) => plainOf(each)));
  };
  const campaign = new Campaign(sources, collector, {
    rules: RULES,
    deadline: Date.now() + AMPLE_MS,
    onSent,
    ...options,
  });
  await campaign.search();
  await campaign.conclude();
  const searchMs = performance.now() - start;
  for (const sent of new Set(tries.flat())) sent.plaintexts = inputsOf(sent.call);
  return { tries, results: collector.results, searchMs };
}

/** Sends the last call of each try, after the others. It goes back to snapshots as the checker goes back in its journal. */
async function sendToHardhat(provider, tries, onReceipt) {
  const rpc = (method, ...params) => provider.request({ method, params });
  for (const from of new Set(tries.map((calls) => calls.at(-1).transaction.from))) {
    await rpc("hardhat_impersonateAccount", from);
    await rpc("hardhat_setBalance", from, quantity(10n ** 30n));
  }
  const sent = [];
  for (const calls of tries) {
    const differing = sent.findIndex((each, index) => each.call !== calls[index]);
    if (differing !== -1) await rpc("evm_revert", sent.splice(differing)[0].snapshot);
    for (const call of calls.slice(sent.length)) {
      sent.push({ call, snapshot: await rpc("evm_snapshot") });
      for (const [handle, value] of call.plaintexts) await storePlaintext(provider, handle, value);
      await rpc("evm_setNextBlockTimestamp", call.call.time);
      const { from, to, input: data, value, gas } = call.transaction;
      const { hash, error } = await rpc("eth_sendTransaction", { from, to, data, value, gas }).then(
        (hash) => ({ hash }),
        (error) => ({ hash: error.transactionHash, error }),
      );
      onReceipt(call, await rpc("eth_getTransactionReceipt", hash), error);
    }
  }
}

/** The same in a world of the checker's, with nothing judged. */
async function sendToWorld(hre, end, tries) {
  const sources = projectSources(hre.config.paths);
  const branches = new Branches(sources);
  const world = await World.on(end.genesis, branches);
  for (const calls of tries) {
    await world.goTo([...end.blocks, ...calls.slice(0, -1).map(({ call }) => call)]);
    await world.send(calls.at(-1).call);
  }
}

module.exports = { makeUpCalls, sendToWorld, sendToHardhat };
