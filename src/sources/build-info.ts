import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { type AstNode, declarationsIn, spanOf } from "./ast";
import { type Bytecode, CompiledCode } from "./compiled-code";
import { Flows } from "./flow";
import { emptyOutline, outlineOf } from "./outline";
import { type Owner, SourceFile } from "./source-file";
import type { Position } from "./source-map";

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
    contracts?: Record<string, Record<string, { evm?: Evm }>>;
  };
}

/** One run of the compiler. */
export interface Build {
  sources: SourceFile[];
  codes: CompiledCode[];
}

const readJson = (file: string): BuildInfo => JSON.parse(readFileSync(file, "utf8"));

/** Reads a file of artifacts/build-info, as Hardhat 2 or 3 writes it. */
export function readBuild(file: string, root: string): Build {
  const { input, output: inline } = readJson(file);
  const output = inline ?? readJson(file.replace(/\.json$/, ".output.json")).output!;
  const units = Object.entries(output.sources ?? {}).flatMap(([key, { id, ast }]) => {
    if (ast === undefined) return [];
    const name = inline ? key : key.replace(/^project\//, "").replace(/^npm\/((?:@[^/]+\/)?[^/@]+)@[^/]+/, "$1");
    return { key, id, ast, name, owner: ownerOf(name, ast, root), declared: declarationsIn(ast) };
  });

  const all = (nodeType: string, among = units): AstNode[] =>
    among.flatMap(({ declared }) => declared.filter((node) => node.nodeType === nodeType));
  const fheUnits = units.filter(({ owner }) => owner === "fhe");
  const declarations = {
    fheFunctions: new Set(all("FunctionDefinition", fheUnits).map(({ id }) => id)),
    stateVariables: new Set(all("VariableDeclaration").map(({ id }) => id)),
    structs: new Map(all("StructDefinition").map((node) => [node.id, node])),
  };

  const { viaIR = false, optimizer } = input.settings ?? {};
  const flows = viaIR || optimizer?.enabled || optimizer?.details ? new Flows(declarations, viaIR) : undefined;
  const sources = new Map<number, SourceFile>();
  const positions = new Map<number, Position>();
  for (const { key, id, ast, name, owner } of units) {
    const outline = owner === "fhe" ? emptyOutline() : outlineOf(ast, declarations);
    const source = new SourceFile(name, owner, input.sources[key]?.content ?? "", outline);
    sources.set(id, source);
    if (owner !== "fhe") flows?.add(ast, source);
    for (const node of ast.nodes ?? []) positions.set(node.id, { source, ...spanOf(node) });
  }

  const codes: CompiledCode[] = [];
  for (const { key, declared } of units) {
    for (const { name, contractKind, linearizedBaseContracts: bases } of declared) {
      const evm = bases && output.contracts?.[key]?.[name!]?.evm;
      if (!evm) continue;
      const signatures = new Map(Object.entries(evm.methodIdentifiers ?? {}).map(([text, id]) => [id, text]));
      const contract = {
        name: name!,
        isLibrary: contractKind === "library",
        declarations: bases.map((id) => positions.get(id)!),
        bases,
        signatures,
      };
      if (evm.bytecode?.object) codes.push(new CompiledCode(contract, "creation", evm.bytecode, { sources, flows }));
      if (evm.deployedBytecode?.object)
        codes.push(new CompiledCode(contract, "deployed", evm.deployedBytecode, { sources, flows }));
    }
  }
  return { sources: [...sources.values()], codes };
}

function ownerOf(name: string, unit: AstNode, root: string): Owner {
  // A project may keep its own copy of FHE.sol, under any name.
  const isFhe = unit.nodes?.some((node) => node.nodeType === "ContractDefinition" && node.name === "FHE");
  if (isFhe || /(^|\/)ICofhe\.sol$/.test(name)) return "fhe";
  return !name.split("/").includes("node_modules") && existsSync(path.join(root, name)) ? "project" : "package";
}
