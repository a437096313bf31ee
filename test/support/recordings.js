// Repeats calls that were recorded on the network's contracts. It needs only an EIP-1193 provider and two artifacts.
const { Interface, toBeHex, toQuantity, ZeroAddress } = require("ethers");
const { ABI } = require("../../dist/generated/abi");
const { MOCK_ADDRESSES } = require("../../dist/mocks/names");

const RECORDINGS = { "0.1.3": require("../network-vectors.json"), "0.2.0": require("../network-vectors-0.2.0.json") };

const CALLERS = { A: toBeHex(0xaaaa, 20), B: toBeHex(0xbbbb, 20), C: toBeHex(0xcccc, 20) };
const SCRIPT = toBeHex(0xdddd, 20);
const script = new Interface([
  "function run((address from, address to, bytes data)[] steps)",
  "event Outcome(bool ok, bytes output, uint256 gasUsed)",
]);

const TARGETS = Object.fromEntries(
  Object.entries({
    taskManager: "MockTaskManager",
    acl: "ACL",
    revoker: "ACPTimestampRevoker",
    registry: "ACPShareRegistry",
  }).map(([key, name]) => [key, { address: MOCK_ADDRESSES[name], contract: new Interface(ABI[name]) }]),
);

const rpc = (provider, method, ...params) => provider.request({ method, params });

/** Puts the calling contracts of test/solidity/Callers.sol on a fresh chain, set up as the recorded one was. */
async function installCallers(provider, artifacts) {
  for (const [address, name] of [...Object.values(CALLERS).map((caller) => [caller, "Caller"]), [SCRIPT, "Script"]])
    await rpc(provider, "hardhat_setCode", address, (await artifacts.readArtifact(name)).deployedBytecode);
  const [from] = await rpc(provider, "eth_accounts");
  const { to, data } = encode({ to: "acl", fn: "setShareRegistry", args: [TARGETS.registry.address] });
  await rpc(provider, "eth_sendTransaction", { from, to, data });
}

function encode({ to = "taskManager", fn, args }) {
  return { to: TARGETS[to].address, data: TARGETS[to].contract.encodeFunctionData(fn, args) };
}

/** Sends the calls as one transaction, and gives its hash. */
async function sendCalls(provider, calls, gas = 16_000_000) {
  const [from] = await rpc(provider, "eth_accounts");
  const steps = calls.map((call) => ({ from: CALLERS[call.from ?? "A"], ...encode(call) }));
  const data = script.encodeFunctionData("run", [steps]);
  return rpc(provider, "eth_sendTransaction", { from, to: SCRIPT, data, gas: toQuantity(gas) });
}

function eventOf(log) {
  const source = Object.values(TARGETS).find(({ address }) => BigInt(address) === BigInt(log.address));
  const { name, args } = source?.contract.parseLog(log) ?? { name: log.address, args: [] };
  return [name, ...args.map((arg) => (typeof arg === "bigint" ? toQuantity(arg) : arg))];
}

function outcome(ok, data, events, gas) {
  const errors = Object.values(TARGETS).map(({ contract }) => (ok ? null : contract.getError(data.slice(0, 10))));
  return { ok, data, error: errors.find(Boolean)?.name, gas, events };
}

/** Each call's outcome, in the form of the recordings. */
async function outcomesOf(provider, hash) {
  const outcomes = [];
  let events = [];
  for (const log of (await rpc(provider, "eth_getTransactionReceipt", hash)).logs) {
    if (log.address.toLowerCase() !== SCRIPT) events.push(eventOf(log));
    else {
      const [ok, data, gas] = script.parseLog(log).args;
      outcomes.push(outcome(ok, data, events, Number(gas)));
      events = [];
    }
  }
  return outcomes;
}

/** A call that an account sends itself. A transaction has no result, so that comes from a call before it. */
async function runAsAccount(provider, call) {
  const transaction = { from: call.from, ...encode(call) };
  let data;
  try {
    data = await rpc(provider, "eth_call", transaction, "pending");
  } catch (error) {
    return outcome(false, error.data.data ?? error.data, []);
  }
  const hash = await rpc(provider, "eth_sendTransaction", transaction);
  return outcome(true, data, (await rpc(provider, "eth_getTransactionReceipt", hash)).logs.map(eventOf));
}

async function runCalls(provider, calls) {
  if ((calls[0].from ?? "A").length === ZeroAddress.length) return [await runAsAccount(provider, calls[0])];
  return outcomesOf(provider, await sendCalls(provider, calls));
}

/** What must equal the recording. */
const comparable = ({ ok, data, error, events }) => ({ ok, data, error, events });

module.exports = { CALLERS, comparable, installCallers, outcomesOf, RECORDINGS, runCalls, sendCalls };
