// Hardhat reads this at every start of a chain, so it holds only what names the mocks' errors and entry points.

// The contracts whose errors reach users, and the files that declare their functions.
const CONTRACTS = ["MockTaskManager", "ACL", "MockZkVerifier"];
const FILES = /\/(MockTaskManager|MockControls|MockResults|ACL|MockZkVerifier)\.sol$/;

const KEPT_NODES = new Set(["ContractDefinition", "FunctionDefinition"]);
const UNREAD_FIELDS =
  /^(body|documentation|modifiers|returnParameters|exportedSymbols|nameLocations?|used(Errors|Events))$/;
const NO_CODE = { object: "", opcodes: "", sourceMap: "", linkReferences: {} };

// No mock is ever created, but Hardhat skips a contract without creation code, and reads on to an INVALID (fe).
const STUB_CREATION_CODE = { ...NO_CODE, object: "00fe", sourceMap: "0:0:-1:-" };

const mapEntries = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(key, value)]));
const keptFiles = (bySource) => Object.fromEntries(Object.entries(bySource).filter(([source]) => FILES.test(source)));

function trimAst(ast) {
  const trim = (key, value) =>
    UNREAD_FIELDS.test(key)
      ? undefined
      : key === "nodes"
        ? value.filter(({ nodeType }) => KEPT_NODES.has(nodeType))
        : value;
  return JSON.parse(JSON.stringify(ast, trim));
}

/** Leaves the code of the libraries without a place, as the compiler does with its own routines. */
function trimSourceMap(sourceMap, keptIds) {
  let [current, previous] = [["0", "0", "-1", "-"], ""];
  const steps = sourceMap.split(";").map((step) => {
    current = current.map((field, index) => step.split(":")[index] || field);
    const full = keptIds.has(Number(current[2])) ? current.join(":") : `0:0:-1:${current[3]}`;
    return full === previous ? "" : (previous = full);
  });
  return steps.join(";");
}

/** The parameters of hardhat_addCompilationResult. */
function buildInfoOf({ solcVersion, input, output }) {
  const sources = mapEntries(keptFiles(output.sources), (_, { id, ast }) => ({ id, ast: trimAst(ast) }));
  const keptIds = new Set(Object.values(sources).map(({ id }) => id));
  const trimContract = (name, { abi, evm: { deployedBytecode, methodIdentifiers } }) => {
    if (!CONTRACTS.includes(name))
      return { abi: [], evm: { bytecode: NO_CODE, deployedBytecode: NO_CODE, methodIdentifiers: {} } };
    const deployed = {
      ...NO_CODE,
      object: deployedBytecode.object,
      sourceMap: trimSourceMap(deployedBytecode.sourceMap, keptIds),
    };
    return { abi, evm: { bytecode: STUB_CREATION_CODE, deployedBytecode: deployed, methodIdentifiers } };
  };
  const contracts = mapEntries(keptFiles(output.contracts), (_, inFile) => mapEntries(inFile, trimContract));
  return [solcVersion, { ...input, sources: keptFiles(input.sources) }, { contracts, sources }];
}

module.exports = { buildInfoOf };
