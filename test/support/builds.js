const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { projectSources } = require("../../dist/sources/project-sources");

const FILE = "contracts/A.sol";
const OUTPUTS = ["abi", "evm.bytecode", "evm.deployedBytecode", "evm.methodIdentifiers", "storageLayout"];

/** Compiles one file as a project of its own. Gives what the compiler says of its contracts, and what we read of them. */
function build(solc, content, settings = {}) {
  const outputSelection = { "*": { "": ["ast"], "*": OUTPUTS } };
  const input = { language: "Solidity", sources: { [FILE]: { content } }, settings: { ...settings, outputSelection } };
  const output = JSON.parse(solc.compile(JSON.stringify(input)));
  const error = output.errors?.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.formattedMessage);

  const root = fs.mkdtempSync(path.join(os.tmpdir(), "build-"));
  for (const [file, text] of [
    [FILE, content],
    ["artifacts/build-info/a.json", JSON.stringify({ input, output })],
  ]) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
  return {
    contracts: output.contracts[FILE],
    sources: projectSources({ root, artifacts: path.join(root, "artifacts") }),
  };
}

module.exports = { build };
