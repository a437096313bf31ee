// Hardhat reads this at every start of a chain, so it holds only what names the mocks' errors and entry points.

// The contracts whose errors reach users, and the files that declare their functions.
const CONTRACTS = ["MockTaskManager", "ACL", "MockZkVerifier"];
const FILES = /\/(MockTaskManager|task-manager\/\w+|ACL|MockZkVerifier)\.sol$/;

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
  const trim = (key, value) => {
    if (UNREAD_FIELDS.test(key)) return undefined;
    // Hardhat takes an entry point's parameters from the ABI, by its selector.
    if (key === "parameters" && Array.isArray(value)) return [];
    return key === "nodes" ? value.filter(({ nodeType }) => KEPT_NODES.has(nodeType)) : value;
  };
  return JSON.parse(JSON.stringify(ast, trim));
}

/**
 * Places the libraries' code at the contract as a whole, as the compiler does with its own routines. With no place,
 * Hardhat before 2.24 aborts on a revert that follows a call. With one place for all of it, Hardhat blames that call.
 * So the range's length alternates wherever the real place changes.
 */
function trimSourceMap(sourceMap, keptIds) {
  const [start, length, file] = sourceMap.split(":", 3);
  let [current, previous, moves] = [["0", "0", "-1", "-"], "", 0];
  const steps = sourceMap.split(";").map((step) => {
    const fields = step.split(":");
    if (fields.slice(0, 3).some(Boolean)) moves++;
    current = current.map((field, index) => fields[index] || field);
    const place = keptIds.has(Number(current[2])) ? current : [start, length - (moves % 2), file, current[3]];
    return place.join(":") === previous ? "" : (previous = place.join(":"));
  });
  return steps.join(";");
}

/** The parameters of hardhat_addCompilationResult. */
function buildInfoOf({ solcVersion, input, output }) {
  const sources = mapEntries(keptFiles(output.sources), (_, { id, ast }) => ({ id, ast: trimAst(ast) }));
  const keptIds = new Set(Object.values(sources).map(({ id }) => id));
  const trimContract = (name, { abi, evm: { deployedBytecode, methodIdentifiers } = {} }) => {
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
