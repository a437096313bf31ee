// What contracts/foundry takes from the build: the mocks' bytecode, their errors, and advice on each.
const { compileForFoundry } = require("./compile-mocks");
const { declare, errorsOf, isDynamic } = require("./declarations");
const { packCode } = require("./pack-code");
const { block, writeSolidity } = require("./write");

const PREBUILT = ["TaskManagerProxy", "VerifierForTests", "DecrypterForTests", "SignerForTests"];

// As in contracts/lib/Addresses.sol.
const FORK_SCOUT = 0x5009n;

/** Gives the ABI of each mock, and of each addition. */
function generateFoundry() {
  const { ABI } = require("../../dist/generated/abi");
  const { CODE } = require("../../dist/generated/code");
  const { MOCK_ADDRESSES } = require("../../dist/mocks/names");

  // The ACL's errors reach a contract through the task manager.
  generateAdvice(errorsOf([ABI.MockTaskManager, ABI.ACL]));
  generateErrors(errorsOf(Object.keys(MOCK_ADDRESSES).map((name) => ABI[name])));
  const added = compileForFoundry(["CoFheForkScout.sol", ...PREBUILT.map((name) => `prebuilt/${name}.sol`)]);

  const plain = (name) => ({ address: MOCK_ADDRESSES[name], label: name, code: CODE[name] });
  const cheating = (address, label, { code }) => ({ address, label, code, usesCheatcodes: true });
  const places = {
    ...Object.fromEntries(Object.keys(MOCK_ADDRESSES).map((name) => [name, plain(name)])),
    MockTaskManager: { ...plain("MockTaskManager"), address: "TASK_MANAGER_CODE" },
    MockQueryDecrypter: { ...plain("MockQueryDecrypter"), code: added.DecrypterForTests.code },
    MockZkVerifier: cheating(MOCK_ADDRESSES.MockZkVerifier, "MockZkVerifier", added.VerifierForTests),
    proxy: cheating("TASK_MANAGER", "TaskManager", added.TaskManagerProxy),
    signer: cheating("INPUT_SIGNER", "MockSigner", added.SignerForTests),
    scout: cheating("FORK_SCOUT", "CoFheForkScout", added.CoFheForkScout),
  };
  generateBytecode(Object.values(places));
  return { ...ABI, ...Object.fromEntries(Object.entries(added).map(([name, { abi }]) => [name, abi])) };
}

/** The plugin's bytecode and settings, so that the user's compiler neither changes the mocks nor spends time on them. */
function generateBytecode(places) {
  const { DEFAULT_SETTINGS } = require("../../dist/mocks/install/default-settings");
  const { settingsSlots } = require("../../dist/mocks/install/settings");
  const codes = places.map(({ code }) => Buffer.from(code.slice(2), "hex"));
  const startOf = (index) => Buffer.concat(codes.slice(0, index)).length;
  const all = Buffer.concat(codes);
  // Via-IR turns a literal into a statement a word, and its optimizer takes quadratic time over a run of those.
  const pieces = packCode(all)
    .toString("hex")
    .match(/.{1,6144}/g);
  const slots = settingsSlots(DEFAULT_SETTINGS, 0n, { acl: FORK_SCOUT, bookedTaskManager: FORK_SCOUT, bookedAcl: 0n });

  writeSolidity("foundry/MockBytecode.sol", [
    'import {FORK_SCOUT, TASK_MANAGER} from "../lib/Addresses.sol";',
    'import {ICoFheVm} from "./ICoFheVm.sol";',
    'import {INPUT_SIGNER, TASK_MANAGER_CODE} from "./lib/CoFheAccounts.sol";',
    'import {PackedCode} from "./PackedCode.sol";',
    "",
    ...block("library MockBytecode", [
      ...block("function install(ICoFheVm vm) internal", [
        "bytes memory packed;",
        `for (uint256 i = 0; i < ${pieces.length}; ++i) packed = bytes.concat(packed, _piece(i));`,
        `bytes memory code = PackedCode.unpack(packed, ${all.length});`,
        ...places.map(
          ({ address, label, usesCheatcodes = false }, index) =>
            `_place(vm, ${address}, "${label}", PackedCode.slice(code, ${startOf(index)}, ${codes[index].length}), ${usesCheatcodes});`,
        ),
        ...slots.map(([slot, value]) => `_set(vm, ${slot}, ${value});`),
      ]),
      "",
      ...block(
        "function _place(ICoFheVm vm, address at, string memory label, bytes memory code, bool cheats) private",
        ["vm.etch(at, code);", "vm.label(at, label);", "vm.makePersistent(at);", "if (cheats) vm.allowCheatcodes(at);"],
      ),
      "",
      ...block("function _set(ICoFheVm vm, uint256 slot, uint256 value) private", [
        "vm.store(TASK_MANAGER, bytes32(slot), bytes32(value));",
      ]),
      "",
      ...block(
        "function _piece(uint256 index) private pure returns (bytes memory piece)",
        pieces.map((piece, index) => `if (index == ${index}) return hex"${piece}";`),
      ),
    ]),
  ]);
}

function generateErrors(errors) {
  const blank = (input) => (isDynamic(input) ? '""' : ({ address: "address(0)", bool: "false" }[input.type] ?? "0"));
  writeSolidity("foundry/MockErrors.sol", [
    "/// @notice The mocks' errors, so that a test runner shows each by name.",
    ...block("library MockErrors", [
      ...errors.map(declare),
      "",
      "/// @dev Hardhat 3 knows only the errors in a test's own ABI, which lists those that its code can name. Inheriting",
      "/// them instead would clash with the test's own errors.",
      ...block(
        "function addToAbi() internal pure",
        errors.map(({ name, inputs }) => `if (false) revert ${name}(${inputs.map(blank).join(", ")});`),
      ),
    ]),
  ]);
}

/** The catalogue's advice, less the sentences about the JavaScript API. */
function generateAdvice(errors) {
  const { errorNamed } = require("../../dist/errors/catalogue");
  const forSolidity = (text) =>
    text
      .split(/(?<=\.) /)
      .filter((sentence) => !/\b(cofhe|client)\.\w/.test(sentence))
      .join(" ");
  const cases = errors.flatMap(({ name }) => errorNamed(name) ?? []);
  const textOf = ({ name, selector, cause, fix }) =>
    `CoFHE reverted with ${name}. ${forSolidity(cause)}\nFix: ${forSolidity(fix) || `see npx cofhe-errors ${selector}`}`;

  writeSolidity("foundry/prebuilt/Advice.sol", [
    ...block("library Advice", [
      ...block("function on(bytes4 selector) internal pure returns (string memory)", [
        ...cases.map((error) => `if (selector == ${error.selector}) return unicode${JSON.stringify(textOf(error))};`),
        'return "CoFHE passed on a revert that is not its own. To name it, run: npx cofhe-errors <revert data>";',
      ]),
    ]),
  ]);
}

module.exports = { generateFoundry };
