const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../root");

const MOCKS = ["MockTaskManager", "ACL", "MockZkVerifier", "MockQueryDecrypter", "Multicall3", "ReplayProbe"];
const CODE_SIZE_LIMIT = 24_576;

// The prefix keeps these apart from a user's own contracts/ACL.sol in stack traces.
const SOURCE_PREFIX = "hardhat-cofhe/contracts/";

function readSource(name) {
  const file = name.startsWith(SOURCE_PREFIX)
    ? path.join(ROOT, "contracts", name.slice(SOURCE_PREFIX.length))
    : require.resolve(name);
  // The same bytecode whatever line endings the checkout has.
  return fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
}

/** Compiles the mocks with npm's solc. Gives the standard JSON input and output, and each mock by name. */
function compileMocks() {
  const solc = require("solc");
  const sourceOf = (name) => `${SOURCE_PREFIX}${name}.sol`;
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(MOCKS.map((name) => [sourceOf(name), { content: readSource(sourceOf(name)) }])),
    settings: {
      evmVersion: "cancun",
      viaIR: true,
      optimizer: { enabled: true, runs: 10_000 },
      outputSelection: {
        "*": { "": ["ast"], "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "evm.methodIdentifiers"] },
      },
    },
  };
  const onImport = (name) => ({ contents: (input.sources[name] = { content: readSource(name) }).content });
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: onImport }));

  // 2394 warns of every tstore, and transient permissions need it.
  const problems = (output.errors ?? []).filter(({ errorCode }) => errorCode !== "2394");
  if (problems.length > 0) throw new Error(problems.map((problem) => problem.formattedMessage).join("\n"));

  const mocks = {};
  for (const name of MOCKS) {
    const { abi, evm } = output.contracts[sourceOf(name)][name];
    const size = evm.deployedBytecode.object.length / 2;
    if (size > CODE_SIZE_LIMIT) throw new Error(`${name} is ${size} bytes, over the limit of ${CODE_SIZE_LIMIT}`);
    mocks[name] = { abi, code: `0x${evm.deployedBytecode.object}` };
  }
  return { solcVersion: solc.version().split("+")[0], input, output, mocks };
}

module.exports = { compileMocks };
