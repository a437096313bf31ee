// The part of contracts/compat that follows from the mocks' ABIs: interfaces under Fhenix's names, and the files
// from which tests import them.
const path = require("node:path");
const { declare, errorsOf, structOf } = require("./declarations");
const { block, writeSolidity } = require("./write");

/** Each set of interfaces has the functions whose structs its releases of cofhe-contracts know. */
const GENERATIONS = {
  PermitViews: {
    structs: ["Permission", "EncryptedInput"],
    imports: [
      'import {EncryptedInput, FunctionId} from "@fhenixprotocol/cofhe-contracts/FHE.sol";',
      'import {Permission} from "../../lib/Permission.sol";',
    ],
    without: ["MockCoFHEAddressBook", "ACPShareRegistry", "EarlierShareRegistry", "ACPTimestampRevoker"],
  },
  AcpViews: {
    structs: ["ACP", "BatchInput", "ShareHeader"],
    imports: [
      'import {FunctionId, UnsignedEncryptedInput as BatchInput} from "@fhenixprotocol/cofhe-contracts/FHE.sol";',
      'import {ACP} from "../../lib/ACP.sol";',
    ],
    without: [],
  },
};

/** Parameters and getters that Fhenix types more narrowly than the mocks do. */
const NARROWER_TYPES = {
  funcId: "FunctionId",
  acl: "MockACL",
  mockAcl: "MockACL",
  taskManager: "MockTaskManager",
  mockTaskManager: "MockTaskManager",
};

/** Forge compiles a project's scripts with its tests, and some wire Fhenix's mocks up with these. A call reverts. */
const WIRING = {
  MockTaskManager: ["function initialize(address owner) external;", "function setACLContract(address acl) external;"],
  MockThresholdNetwork: ["function initialize(address taskManager, address acl) external;"],
};

/** On the network. Here the task manager raises them. */
const RAISED_BY_ACL = ["NotShared", "SenderNotAllowed", "UnexpectedSharer"];

function viewsOf(abi) {
  const signerOf = (wanted) => abi.SignerForTests.filter(({ name }) => wanted.test(name));
  return {
    MockTaskManager: [...abi.MockTaskManager, ...abi.TaskManagerProxy],
    MockACL: [...abi.ACL, ...errorsOf([abi.MockTaskManager]).filter(({ name }) => RAISED_BY_ACL.includes(name))],
    MockZkVerifier: abi.VerifierForTests,
    MockThresholdNetwork: abi.DecrypterForTests,
    MockZkVerifierSigner: signerOf(/^zkVerify/),
    MockThresholdNetworkSigner: signerOf(/^sign/),
    MockCoFHEAddressBook: abi.MockCoFHEAddressBook,
    ACPShareRegistry: abi.ACPShareRegistryV1,
    EarlierShareRegistry: abi.ACPShareRegistry,
    ACPTimestampRevoker: abi.ACPTimestampRevoker,
  };
}

const parametersOf = ({ inputs = [], outputs = [] }) => [...inputs, ...outputs];

function narrowed(entry) {
  if (entry.type !== "function") return entry;
  return {
    ...entry,
    inputs: entry.inputs.map((input) => (input.name === "funcId" ? { ...input, type: NARROWER_TYPES.funcId } : input)),
    outputs: entry.outputs.map((output) => ({ ...output, name: "", type: NARROWER_TYPES[entry.name] ?? output.type })),
  };
}

/** The one struct that Fhenix declares inside a contract. */
function shareHeaderOf(abi) {
  const header = abi.flatMap(parametersOf).find((parameter) => structOf(parameter) === "ShareHeader");
  const fields = header?.components.map(({ type, name }) => `${type} ${name};`);
  return fields === undefined ? [] : block("struct ShareHeader", fields);
}

function generateViews(file, { structs, imports, without }, views) {
  const fits = (entry) =>
    entry.name !== undefined && parametersOf(entry).every((one) => [undefined, ...structs].includes(structOf(one)));
  const kept = Object.entries(views).filter(([name]) => !without.includes(name));
  const interfaces = kept.flatMap(([name, abi]) => [
    "",
    ...block(`interface ${name}`, [
      ...shareHeaderOf(abi),
      ...abi.filter(fits).map(narrowed).map(declare),
      ...(WIRING[name] ?? []),
    ]),
  ]);
  writeSolidity(`compat/shared/${file}.sol`, [...imports, ...interfaces]);
}

/** The errors that Fhenix's MockTaskManager.sol declares outside its contract. */
const FILE_LEVEL_ERRORS = `DecryptionResultNotReady, InvalidAddress, InvalidInputForFunction, InvalidInputsAmount,
    InvalidInputType, InvalidOperationInputs, InvalidSecurityZone, InvalidSignature, InvalidSigner,
    InvalidTypeOrSecurityZone, RandomFunctionNotSupported, TooManyInputs`;

/** For each of Fhenix's files, what it takes from which of ours. */
function filesOf(views, { permits, signers, errors = FILE_LEVEL_ERRORS }, more = {}) {
  const view = (names) => ({ [`compat/shared/${views}.sol`]: names });
  const own = ["MockACL", "MockZkVerifier", "MockZkVerifierSigner", "MockThresholdNetwork"];
  const files = { ...Object.fromEntries(own.map((name) => [name, name])), MockTaskManager: "MockTaskManager", ...more };
  const imports = Object.fromEntries(Object.entries(files).map(([file, names]) => [file, view(names)]));
  return {
    ...imports,
    MockTaskManager: { ...imports.MockTaskManager, "lib/Errors.sol": errors },
    Permissioned: permits,
    MockCoFHE: { "foundry/lib/CoFheAccounts.sol": signers },
  };
}

const WITH_PERMITS = {
  "compat/shared/PermitTypes.sol": "IPermissionCustomIdValidator, MockPermissioned, Permission, PermissionUtils",
};
const WITH_ACPS = {
  "compat/shared/AcpTypes.sol": "ACP, ACPUtils, MockPermissioned, SCOPE_CONTRACT, SCOPE_GLOBAL, SCOPE_HANDLES",
  "lib/Revocation.sol": "IPermitValidator as IPermissionCustomIdValidator",
};
const ONE_SIGNER = "INPUT_SIGNER as SIGNER_ADDRESS, INPUT_SIGNER_KEY as SIGNER_PRIVATE_KEY";
const TWO_SIGNERS = `INPUT_SIGNER as ZK_VERIFIER_SIGNER_ADDRESS, INPUT_SIGNER_KEY as ZK_VERIFIER_SIGNER_PRIVATE_KEY,
    RESULT_SIGNER as DECRYPT_RESULT_SIGNER_ADDRESS, RESULT_SIGNER_KEY as DECRYPT_RESULT_SIGNER_PRIVATE_KEY`;

const EARLIER = filesOf(
  "PermitViews",
  { permits: WITH_PERMITS, signers: ONE_SIGNER },
  {
    MockTaskManager: "MockTaskManager, MockTaskManager as TaskManager",
    ACL: "MockACL as ACL",
    MockQueryDecrypter: "MockThresholdNetwork as MockQueryDecrypter",
  },
);
const RESULT_SIGNER = { MockThresholdNetworkSigner: "MockThresholdNetworkSigner" };
const PLUGIN = filesOf("PermitViews", { permits: WITH_PERMITS, signers: TWO_SIGNERS }, RESULT_SIGNER);
const acpPlugin = (registry) =>
  filesOf(
    "AcpViews",
    {
      permits: WITH_ACPS,
      signers: TWO_SIGNERS,
      errors: `${FILE_LEVEL_ERRORS}, LengthMismatch, NotOnAccessList, UnsupportedType`,
    },
    {
      ...RESULT_SIGNER,
      MockCoFHEAddressBook: "MockCoFHEAddressBook",
      ACPShareRegistry: registry,
      ACPTimestampRevoker: "ACPTimestampRevoker",
    },
  );

const FOLDERS = {
  "foundry-mocks": EARLIER,
  "mock-contracts": EARLIER,
  "mock-contracts/foundry": { MockZkVerifierSigner: EARLIER.MockZkVerifierSigner },
  "foundry-plugin-0.5/contracts": PLUGIN,
  "foundry-plugin-0.6/contracts": PLUGIN,
  "foundry-plugin-0.7/contracts": acpPlugin("EarlierShareRegistry as ACPShareRegistry"),
  "foundry-plugin-1.0/contracts": acpPlugin("ACPShareRegistry"),
};

/** @param abi As `generateFoundry` gives it. */
function generateCompat(abi) {
  for (const [file, generation] of Object.entries(GENERATIONS)) generateViews(file, generation, viewsOf(abi));
  for (const [folder, files] of Object.entries(FOLDERS)) {
    const importOf = ([source, names]) =>
      `import {${names}} from "${path.posix.relative(`compat/${folder}`, source)}";`;
    for (const [file, sources] of Object.entries(files))
      writeSolidity(`compat/${folder}/${file}.sol`, Object.entries(sources).map(importOf));
  }
}

module.exports = { generateCompat };
