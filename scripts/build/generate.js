const { buildInfoOf } = require("./build-info");
const { compileMocks } = require("./compile-mocks");
const { NOTICE, write, writeSolidity } = require("./write");

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

/** The compiled mocks as TypeScript modules, in three files so that each is loaded only when needed. */
function generateMocks() {
  const build = compileMocks();
  const { evm } = build.output.contracts["hardhat-cofhe/contracts/network/MockZkVerifier.sol"].MockZkVerifier;
  const selectors = Object.values(evm.methodIdentifiers).map((selector) => `0x${selector}`);

  write(
    "src/generated/abi.ts",
    `${NOTICE}export const ABI = ${JSON.stringify(mapValues(build.mocks, ({ abi }) => abi))} as const;\n`,
  );
  write(
    "src/generated/code.ts",
    `${NOTICE}export const CODE = ${JSON.stringify(mapValues(build.mocks, ({ code }) => code))};\n` +
      `export const VERIFIER_SELECTORS = ${JSON.stringify(selectors)};\n`,
  );
  // JSON.parse reads this several times faster than a JavaScript literal is compiled.
  const buildInfo = JSON.stringify(JSON.stringify(buildInfoOf(build)));
  write("src/generated/build-info.ts", `${NOTICE}export const BUILD_INFO: unknown[] = JSON.parse(${buildInfo});\n`);
}

function generateErrorCatalogue() {
  const { CATALOGUE } = require("../../dist/errors/catalogue");
  const entries = CATALOGUE.map(({ cause: _cause, fix: _fix, ...entry }) => entry);
  write("dist/errors.json", `${JSON.stringify(entries, null, 2)}\n`);
}

/** Where these files were released. A project that imports one still compiles. */
const EARLIER_PATHS = {
  "ACL.sol": "./network/ACL.sol",
  "MockControls.sol": "./network/task-manager/MockControls.sol",
  "MockQueryDecrypter.sol": "./network/MockQueryDecrypter.sol",
  "MockResults.sol": "./network/task-manager/MockResults.sol",
  "MockTaskManager.sol": "./network/MockTaskManager.sol",
  "MockZkVerifier.sol": "./network/MockZkVerifier.sol",
  "Multicall3.sol": "./network/Multicall3.sol",
};

function generateForwardingImports() {
  for (const [file, target] of Object.entries(EARLIER_PATHS)) writeSolidity(file, [`import "${target}";`]);
}

module.exports = { generateErrorCatalogue, generateForwardingImports, generateMocks };
