// What Hardhat reads of an AST to name errors and frames. The rest would cost every start of a chain its parsing.
const KEPT_NODES = new Set(["ContractDefinition", "FunctionDefinition", "ModifierDefinition"]);
const UNREAD_FIELDS =
  /^(body|documentation|modifiers|returnParameters|exportedSymbols|nameLocations?|contractDependencies|used(Errors|Events))$/;

const CALLABLE = ["MockTaskManager", "ACL", "MockZkVerifier", "MockQueryDecrypter", "Multicall3"];
const NO_CODE = { object: "", opcodes: "", sourceMap: "", linkReferences: {} };

function trimAst(ast) {
  const trim = (key, value) =>
    UNREAD_FIELDS.test(key)
      ? undefined
      : key === "nodes"
        ? value.filter(({ nodeType }) => KEPT_NODES.has(nodeType))
        : value;
  return JSON.parse(JSON.stringify(ast, trim));
}

function trimContract(name, { abi, evm: { bytecode, deployedBytecode, methodIdentifiers } }) {
  if (!CALLABLE.includes(name))
    return { abi, evm: { bytecode: NO_CODE, deployedBytecode: NO_CODE, methodIdentifiers } };
  const describe = ({ object, sourceMap }) => ({ ...NO_CODE, object, sourceMap });
  return {
    abi,
    evm: { bytecode: describe(bytecode), deployedBytecode: describe(deployedBytecode), methodIdentifiers },
  };
}

const mapEntries = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(key, value)]));

/** The parameters of hardhat_addCompilationResult, with which Hardhat names the mocks' errors and frames. */
function buildInfoOf({ solcVersion, input, output }) {
  const contracts = mapEntries(output.contracts, (_, inFile) => mapEntries(inFile, trimContract));
  const used = new Set();
  for (const { evm } of Object.values(contracts).flatMap(Object.values)) {
    for (const step of evm.deployedBytecode.sourceMap.split(";")) used.add(Number(step.split(":")[2] || -1));
  }
  const inUse = (bySource) =>
    Object.fromEntries(Object.entries(bySource).filter(([source]) => used.has(output.sources[source].id)));
  return [
    solcVersion,
    { ...input, sources: inUse(input.sources) },
    {
      contracts: inUse(contracts),
      sources: mapEntries(inUse(output.sources), (_, { id, ast }) => ({ id, ast: trimAst(ast) })),
    },
  ];
}

module.exports = { buildInfoOf };
