const hre = require("hardhat");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { ABI } = require("../../dist/generated/abi");

const { ethers } = hre;
const CALLERS = { A: ethers.toBeHex(0xaaaa, 20), B: ethers.toBeHex(0xbbbb, 20) };
const SCRIPT = ethers.toBeHex(0xcccc, 20);
const taskManager = new ethers.Interface(ABI.MockTaskManager);

// prettier-ignore
const OP = {
  cast: 2, select: 4, sub: 7, add: 8, xor: 9, and: 10, or: 11, not: 12, div: 13, rem: 14, mul: 15, shl: 16, shr: 17, gte: 18,
  lte: 19, lt: 20, gt: 21, min: 22, max: 23, eq: 24, ne: 25, trivialEncrypt: 26, rol: 28, ror: 29, square: 30,
};

/** A fresh chain with the calling contracts of the network's recordings. */
async function resetWithCallers() {
  await hre.network.provider.send("hardhat_reset");
  for (const [address, name] of [
    [CALLERS.A, "Caller"],
    [CALLERS.B, "Caller"],
    [SCRIPT, "Script"],
  ]) {
    await hre.network.provider.send("hardhat_setCode", [
      address,
      (await hre.artifacts.readArtifact(name)).deployedBytecode,
    ]);
  }
}

async function sendCalls(calls, overrides = {}) {
  const script = await ethers.getContractAt("Script", SCRIPT);
  return script.run(
    calls.map(({ from = "A", fn, args }) => [CALLERS[from], taskManager.encodeFunctionData(fn, args)]),
    overrides,
  );
}

/** Each call's outcome, in the form of the recordings. */
async function outcomesOf(transaction) {
  const { interface: script } = await ethers.getContractAt("Script", SCRIPT);
  const outcomes = [];
  let events = [];
  for (const log of (await transaction.wait()).logs) {
    if (log.address.toLowerCase() === SCRIPT) {
      const [ok, data, gas] = script.parseLog(log).args;
      const error = ok ? undefined : taskManager.getError(data.slice(0, 10))?.name;
      outcomes.push({ ok, data, error, gas: Number(gas), events });
      events = [];
    } else {
      const { name, args } =
        log.address === TASK_MANAGER_ADDRESS ? taskManager.parseLog(log) : { name: log.address, args: [] };
      events.push([name, ...args.map((arg) => (typeof arg === "bigint" ? ethers.toQuantity(arg) : arg))]);
    }
  }
  return outcomes;
}

const runCalls = async (calls) => outcomesOf(await sendCalls(calls));

/** A createTask call, with the handle that the network gives it. */
function task(name, type, operands, extras = [], zone = 0) {
  const inputs = name === "square" ? [operands[0], operands[0]] : [...operands, ...extras];
  const hash = ethers.solidityPackedKeccak256(
    [...inputs.map(() => "uint256"), "uint8"],
    [...inputs, OP[name === "square" ? "mul" : name]],
  );
  const typeByte = name === "trivialEncrypt" ? 0x80 | type : /^(gte?|lte?|eq|ne)$/.test(name) ? 0 : type;
  const handle = ((BigInt(hash) >> 16n) << 16n) | BigInt((typeByte << 8) | zone);
  return { fn: "createTask", args: [type, OP[name], operands, extras], handle };
}

const trivial = (type, value, zone = 0) => task("trivialEncrypt", type, [], [value, type, zone], zone);

module.exports = { CALLERS, OP, outcomesOf, resetWithCallers, runCalls, sendCalls, task, trivial };
