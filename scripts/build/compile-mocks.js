const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../root");

/** Each file at the top of these folders is one contract that the plugin puts on a chain or into a call. */
const FOLDERS = ["network", "diagnosis"];

// The prefix keeps these apart from a user's own contracts/ACL.sol in stack traces.
const SOURCE_PREFIX = "hardhat-cofhe/contracts/";

function readSource(name) {
  const file = name.startsWith(SOURCE_PREFIX)
    ? path.join(ROOT, "contracts", name.slice(SOURCE_PREFIX.length))
    : require.resolve(name);
  // The same bytecode whatever line endings the checkout has.
  return fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
}

function contractFiles() {
  return FOLDERS.flatMap((folder) =>
    fs
      .readdirSync(path.join(ROOT, "contracts", folder))
      .filter((file) => file.endsWith(".sol"))
      .map((file) => `${SOURCE_PREFIX}${folder}/${file}`),
  ).filter((source) => /^contract /m.test(readSource(source)));
}

/** Compiles with npm's solc. Gives the standard JSON input and output, and each source's contract by name. */
function compile(sources) {
  const solc = require("solc");
  const compiled = ["abi", "evm.deployedBytecode.object", "evm.deployedBytecode.sourceMap", "evm.methodIdentifiers"];
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(sources.map((source) => [source, { content: readSource(source) }])),
    settings: {
      evmVersion: "cancun",
      // Not via IR: that takes several times as long, which every install from git would pay.
      optimizer: { enabled: true, runs: 10_000 },
      outputSelection: {
        "*": { "": ["ast"], "*": ["abi"] },
        ...Object.fromEntries(sources.map((source) => [source, { "*": compiled }])),
      },
    },
  };
  const onImport = (name) => ({ contents: (input.sources[name] = { content: readSource(name) }).content });
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: onImport }));

  // 2394 warns of every tstore, and transient permissions need it. 5574 is the size limit, which binds only deployments.
  const problems = (output.errors ?? []).filter(({ errorCode }) => errorCode !== "2394" && errorCode !== "5574");
  if (problems.length > 0) throw new Error(problems.map((problem) => problem.formattedMessage).join("\n"));

  const mocks = {};
  for (const source of sources) {
    const name = path.basename(source, ".sol");
    const { abi, evm } = output.contracts[source][name];
    mocks[name] = { abi, code: `0x${evm.deployedBytecode.object}` };
  }
  return { solcVersion: solc.version().split("+")[0], input, output, mocks };
}

function compileMocks() {
  const build = compile(contractFiles());
  const { output, mocks } = build;
  // The task manager's fallback function serves these.
  const { ITasks } = output.contracts[`${SOURCE_PREFIX}network/MockTaskManager.sol`];
  mocks.MockTaskManager.abi = [...mocks.MockTaskManager.abi.filter(({ type }) => type !== "fallback"), ...ITasks.abi];
  return build;
}

/** @param files Paths from contracts/foundry. */
const compileForFoundry = (files) => compile(files.map((file) => `${SOURCE_PREFIX}foundry/${file}`)).mocks;

module.exports = { compileForFoundry, compileMocks };
