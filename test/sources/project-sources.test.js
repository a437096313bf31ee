const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const hre = require("hardhat");
const solc = require("solc");
const { projectSources } = require("../../dist/sources/project-sources");
const { rpc } = require("../support/chain");

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25; // Größe ≠ 文字数, so offsets are not characters.
library Doubler {
    function twice(uint256 value) external pure returns (uint256) {
        return 2 * value;
    }
}
contract Linked {
    uint256 private immutable _factor;
    constructor(uint256 factor) {
        _factor = factor;
    }
    function run(uint256 value) external view {
        _refuse(Doubler.twice(value) * _factor);
    }
    function _refuse(uint256 value) private pure {
        require(value == 0);
    }
}`.replaceAll("\n", "\r\n");

/** Where a failing call had got to, by a node's own trace of it. */
async function lastLocation(code, to, data, action) {
  const options = { disableStack: true, disableMemory: true, disableStorage: true };
  const { structLogs } = await rpc("debug_traceCall", { to, data }, "latest", options);
  const pcs = structLogs.filter(({ depth }) => depth === 1).map(({ pc }) => pc);
  const { source, start } = code.placer.place(data.slice(2, 10), pcs, [{ name: action, steps: pcs.length }])[0].at(-1);
  return source.locate(start);
}

describe("a project's sources", () => {
  for (const [version, key] of [
    [2, "contracts/Linked.sol"],
    [3, "project/contracts/Linked.sol"],
  ]) {
    it(`reads Hardhat ${version}'s build info, and knows code with immutables, libraries and arguments`, async () => {
      const root = fs.mkdtempSync(path.join(os.tmpdir(), "sources-"));
      const write = (file, text) => {
        fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
        fs.writeFileSync(path.join(root, file), text);
      };
      const outputSelection = { "*": { "": ["ast"], "*": ["abi", "evm.bytecode", "evm.deployedBytecode"] } };
      const input = { language: "Solidity", sources: { [key]: { content: SOURCE } }, settings: { outputSelection } };
      const output = JSON.parse(solc.compile(JSON.stringify(input)));
      const [signer] = await hre.ethers.getSigners();
      const deploy = ({ abi, evm }, library, ...args) =>
        new hre.ethers.ContractFactory(abi, evm.bytecode.object.replace(/__\$\w+\$__/g, library), signer).deploy(
          ...args,
        );
      const doubler = await deploy(output.contracts[key].Doubler);
      const linked = await deploy(output.contracts[key].Linked, doubler.target.slice(2), 3);
      const code = await linked.getDeployedCode();

      const sources = projectSources({ root, artifacts: path.join(root, "artifacts") });
      assert.equal(sources.recognise(code), undefined);
      write("contracts/Linked.sol", SOURCE);
      write("artifacts/build-info/unfinished.json", '{"input":');
      write("artifacts/build-info/a.json", JSON.stringify(version === 2 ? { input, output } : { input }));
      if (version === 3) write("artifacts/build-info/a.output.json", JSON.stringify({ output }));

      assert.equal(sources.recognise(await doubler.getDeployedCode()).contract.name, "Doubler");
      assert.equal(sources.recognise(linked.deploymentTransaction().data, "creation").contract.name, "Linked");
      assert.equal(sources.recognise(`0x00${code.slice(4)}`), undefined);
      const data = linked.interface.encodeFunctionData("run", [1]);
      const expected = { file: "contracts/Linked.sol", line: 17, contract: "Linked", function: "_refuse" };
      assert.deepEqual(await lastLocation(sources.recognise(code), linked.target, data), expected);
      assert.equal(sources.files()[0].lineText(17), "        require(value == 0);");
    });
  }

  it("gives the project's line for a failure inside FHE.sol", async () => {
    const receiver = await hre.ethers.deployContract("Receiver");
    const data = receiver.interface.encodeFunctionData("use", [`0x${"04".repeat(31)}00`]);
    const code = projectSources(hre.config.paths).recognise(await receiver.getDeployedCode());
    const { file, line, ...names } = await lastLocation(code, receiver.target, data, "not");
    assert.deepEqual(names, { contract: "Receiver", function: "use" });
    assert.match(fs.readFileSync(file, "utf8").split("\n")[line - 1], /FHE\.not\(value\)/);
  });
});
