import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { type AstNode, declarationsIn, spanOf } from "./syntax/ast";
import { type Bytecode, CompiledCode, type CompiledContract } from "./compiled-code";
import { CallGraph } from "./syntax/call-graph";
import { Flows } from "./syntax/flow";
import { outlineOf } from "./syntax/outline";
import { BuildStorage } from "./storage/build-storage";
import { StorageTypes } from "./storage/types";
import { type Owner, SourceFile } from "./source-file";
import type { Position } from "./source-map";
import { ValueFlow } from "./syntax/value-flow";

interface Evm {
  bytecode?: Bytecode;
  deployedBytecode?: Bytecode;
  methodIdentifiers?: Record<string, string>;
}

interface BuildInfo {
  input: {
    sources: Record<string, { content: string }>;
    settings?: { viaIR?: boolean; optimizer?: { enabled?: boolean; details?: object } };
  };
  /** Hardhat 3 keeps this in a file of its own. */
  output?: {
    sources?: Record<string, { id: number; ast?: AstNode }>;
    contracts?: Record<string, Record<string, { evm?: Evm; abi?: CompiledContract["abi"] }>>;
  };
}

/** One run of the compiler. */
export interface Build {
  sources: SourceFile[];
  codes: CompiledCode[];
}

/** For a project that keeps tests in Solidity, and dependencies, beside its own code. Each is relative to its root. */
export interface SourceFolders {
  own: string;
  tests: string[];
  packages: string[];
}

/** What only tests and scripts import: forge-std, and this package's own bases. */
export const TEST_TOOL = /(^|\/)(forge-std|[^/]*cofhe[^/]*\/contracts\/(foundry|compat))\//;
const FHE_LIBRARIES = /^(FHE|Impl|Common|Utils|Bindings\w+)$/;

const readJson = (file: string): BuildInfo => JSON.parse(readFileSync(file, "utf8"));

/** Reads a file of build-info, as Hardhat 2, Hardhat 3 or forge writes it. */
export function readBuild(file: string, root: string, folders?: SourceFolders): Build {
  const { input, output: inline } = readJson(file);
  const output = inline ?? readJson(file.replace(/\.json$/, ".output.json")).output!;
  const units = Object.entries(output.sources ?? {}).flatMap(([key, { id, ast }]) => {
    if (ast === undefined) return [];
    const name = inline ? key : key.replace(/^project\//, "").replace(/^npm\/((?:@[^/]+\/)?[^/@]+)@[^/]+/, "$1");
    const fhe = fheNodesIn(name, ast);
    // The unit without FHE.sol's code, which is followed no further than its calls.
    const own = { ...ast, nodes: ast.nodes?.filter((node) => !fhe.includes(node)) };
    const owner = fhe.length > 0 && own.nodes!.length === 0 ? "fhe" : ownerOf(name, root, folders);
    return { key, id, ast, own, fhe, name, owner, declared: declarationsIn(ast) } as const;
  });

  const all = units.flatMap(({ declared }) => declared);
  const ofType = (nodeType: string, nodes = all): AstNode[] => nodes.filter((node) => node.nodeType === nodeType);
  const fheFunctionsIn = (some: typeof units): Set<number> => {
    const inFhe = some.flatMap(({ ast, fhe }) => declarationsIn({ ...ast, nodes: fhe }));
    return new Set(ofType("FunctionDefinition", inFhe).map(({ id }) => id));
  };
  const isDefinition = ({ nodeType, mutability }: AstNode): boolean =>
    mutability === "constant" || /^(Struct|Enum|UserDefinedValueType)Definition$/.test(nodeType);
  const definitions = new Map(all.filter(isDefinition).map((node) => [node.id, node]));
  const declarations = {
    fheFunctions: fheFunctionsIn(units),
    batchingFunctions: fheFunctionsIn(units.filter(({ key }) => input.sources[key]?.content.includes("externalEuint"))),
    stateVariables: new Set(ofType("VariableDeclaration").map(({ id }) => id)),
    definitions,
    types: new StorageTypes(definitions),
    selectors: new Map(all.flatMap(({ id, functionSelector }) => (functionSelector ? [[id, functionSelector]] : []))),
  };
  const values = new ValueFlow(declarations);
  const storage = new BuildStorage(declarations);

  const { viaIR = false, optimizer } = input.settings ?? {};
  const flows = viaIR || optimizer?.enabled || optimizer?.details ? new Flows(declarations, viaIR) : undefined;
  const sources = new Map<number, SourceFile>();
  const positions = new Map<number, Position>();
  for (const { key, id, ast, own, name, owner } of units) {
    const outline = outlineOf(own, declarations, values, storage);
    const source = new SourceFile(name, owner, input.sources[key]?.content ?? "", outline);
    sources.set(id, source);
    flows?.add(own, source);
    for (const node of ast.nodes ?? []) positions.set(node.id, { source, ...spanOf(node) });
  }

  const callGraph = new CallGraph([...sources.values()]);
  for (const definition of callGraph.actingFunctions()) definition.usesFhe = true;
  for (const definition of callGraph.deadFunctions()) definition.isDead = true;

  const contracts = new Map(ofType("ContractDefinition").map((node) => [node.id, node]));
  const codes: CompiledCode[] = [];
  for (const { key, declared } of units) {
    for (const { name, contractKind, linearizedBaseContracts: bases } of declared) {
      const { evm, abi = [] } = output.contracts?.[key]?.[name!] ?? {};
      if (!bases || !evm) continue;
      const signatures = new Map(Object.entries(evm.methodIdentifiers ?? {}).map(([text, id]) => [id, text]));

      const contract = {
        name: name!,
        isLibrary: contractKind === "library",
        declarations: bases.map((id) => positions.get(id)!),
        bases,
        signatures,
        abi,
        callGraph,
        storage: storage.layoutOf(bases.map((id) => contracts.get(id)!)),
      };
      if (evm.bytecode?.object) codes.push(new CompiledCode(contract, "creation", evm.bytecode, { sources, flows }));
      if (evm.deployedBytecode?.object)
        codes.push(new CompiledCode(contract, "deployed", evm.deployedBytecode, { sources, flows }));
    }
  }

  return { sources: [...sources.values()], codes };
}

/** A project may keep its own copy of FHE.sol under any name, or have it flattened into one file with its contracts. */
function fheNodesIn(name: string, { nodes = [] }: AstNode): AstNode[] {
  const hasFhe = nodes.some((node) => node.contractKind === "library" && node.name === "FHE");
  if (!hasFhe) return /(^|\/)ICofhe\.sol$/.test(name) ? nodes : [];
  if (!nodes.some(({ contractKind }) => contractKind === "contract")) return nodes;
  return nodes.filter((node) => node.contractKind === "library" && FHE_LIBRARIES.test(node.name!));
}

function ownerOf(name: string, root: string, folders?: SourceFolders): Owner {
  if (folders !== undefined) {
    const { own, tests, packages } = folders;
    const [innermost] = [own, ...tests, ...packages]
      .filter((folder) => name.startsWith(`${folder}/`))
      .sort((a, b) => b.length - a.length);
    if (/\.[ts]\.sol$/.test(name) || TEST_TOOL.test(name) || (innermost !== own && tests.includes(innermost)))
      return "test";
    if (innermost !== own && packages.includes(innermost)) return "package";
  }
  return !name.split("/").includes("node_modules") && existsSync(path.join(root, name)) ? "project" : "package";
}
