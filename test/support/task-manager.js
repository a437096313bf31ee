const hre = require("hardhat");
const recordings = require("./recordings");

const { ethers } = hre;
const { CALLERS } = recordings;

// prettier-ignore
const OP = {
  cast: 2, select: 4, sub: 7, add: 8, xor: 9, and: 10, or: 11, not: 12, div: 13, rem: 14, mul: 15, shl: 16, shr: 17, gte: 18,
  lte: 19, lt: 20, gt: 21, min: 22, max: 23, eq: 24, ne: 25, trivialEncrypt: 26, rol: 28, ror: 29, square: 30,
};

/** A fresh chain with the calling contracts of the network's recordings. */
async function resetWithCallers() {
  await hre.network.provider.send("hardhat_reset");
  await recordings.installCallers(hre.network.provider, hre.artifacts);
}

const sendCalls = (calls, gas) => recordings.sendCalls(hre.network.provider, calls, gas);
const outcomesOf = (hash) => recordings.outcomesOf(hre.network.provider, hash);
const runCalls = (calls) => recordings.runCalls(hre.network.provider, calls);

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
