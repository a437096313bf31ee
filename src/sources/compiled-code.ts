import type { JsonFragment } from "ethers";
import type { Flows } from "./syntax/flow";
import type { KnownContract } from "./function-name";
import { contains } from "./span";
import type { StorageLayout } from "./storage/layout";
import type { Definition } from "./syntax/outline";
import { Placer } from "./placing/placer";
import type { SourceFile } from "./source-file";
import { decodeSourceMap, type Instruction, type Position } from "./source-map";
import type { CallGraph } from "./syntax/call-graph";

type References = Array<{ start: number; length: number }>;

/** `evm.bytecode` or `evm.deployedBytecode` in the compiler's output. */
export interface Bytecode {
  object: string;
  sourceMap?: string;
  linkReferences?: Record<string, Record<string, References>>;
  immutableReferences?: Record<string, References>;
}

export interface CompiledContract extends KnownContract {
  isLibrary: boolean;
  /** Where it is declared, and then each of its bases. */
  declarations: Position[];
  /** The ids of the same. */
  bases: number[];
  abi: JsonFragment[];
  storage: StorageLayout;
  /** That of its build. */
  callGraph: CallGraph;
}

/** The same in every build: `contracts/Token.sol:Token`. */
export function fullNameOf({ declarations, name }: CompiledContract): string {
  return `${declarations[0].source.name}:${name}`;
}

/** Whether tests declare it, and it inherits nothing of the project's. */
export function isOfTests({ declarations }: CompiledContract): boolean {
  return declarations[0].source.owner === "test" && declarations.every(({ source }) => source.owner !== "project");
}

const definitions = new WeakMap<CompiledContract, Array<Definition & Position>>();

/** The functions and modifiers that a contract declares, and then those of its bases. */
export function definitionsOf(contract: CompiledContract): Array<Definition & Position> {
  if (!definitions.has(contract)) {
    const all = contract.declarations.flatMap(({ source, ...span }) =>
      source.outline.functions.filter((each) => contains(span, each)).map((each) => ({ ...each, source })),
    );
    definitions.set(contract, all);
  }
  return definitions.get(contract)!;
}

/** A library's deployed code starts by pushing its own address, which is zero until then. */
const LIBRARY_GUARD = `73${"0".repeat(40)}30`;

/** A contract's creation code or deployed code, with its source map. */
export class CompiledCode {
  private readonly template: string;
  private readonly blanks: References;
  private decoded?: Instruction[];
  private placing?: Placer;

  constructor(
    readonly contract: CompiledContract,
    readonly kind: "creation" | "deployed",
    private readonly bytecode: Bytecode,
    private readonly build: { sources: Map<number, SourceFile>; flows?: Flows },
  ) {
    this.template = bytecode.object.replace(/__\$\w{34}\$__/g, "0".repeat(40));
    this.blanks = [
      ...Object.values(bytecode.linkReferences ?? {}).flatMap((libraries) => Object.values(libraries).flat()),
      ...Object.values(bytecode.immutableReferences ?? {}).flat(),
      ...(this.template.startsWith(LIBRARY_GUARD) ? [{ start: 1, length: 20 }] : []),
    ].sort((a, b) => a.start - b.start);
  }

  /** In bytes, without the constructor's arguments. */
  get size(): number {
    return this.template.length / 2;
  }

  /** @param hex In lower case, without `0x`. Creation code may be followed by arguments. */
  matches(hex: string): boolean {
    const { template } = this;
    if (this.kind === "creation" ? hex.length < template.length : hex.length !== template.length) return false;
    let from = 0;
    for (const { start, length } of [...this.blanks, { start: this.size, length: 0 }]) {
      if (!hex.startsWith(template.slice(from, 2 * start), from)) return false;
      from = 2 * (start + length);
    }
    return true;
  }

  /** The names of the libraries whose addresses go into the code. */
  get libraries(): string[] {
    return Object.values(this.bytecode.linkReferences ?? {}).flatMap(Object.keys);
  }

  /** The code with those addresses in it, without `0x`. */
  linked(addressOf: (library: string) => string): string {
    let hex = this.template;
    for (const [library, references] of Object.values(this.bytecode.linkReferences ?? {}).flatMap(
      Object.entries<References>,
    ))
      for (const { start } of references)
        hex = hex.slice(0, 2 * start) + addressOf(library).slice(2) + hex.slice(2 * start + 40);
    return hex;
  }

  /** Each immutable's id, and a place in the deployed code that holds its value. */
  get immutables(): Array<{ variable: number; offset: number }> {
    const references = Object.entries(this.bytecode.immutableReferences ?? {});
    return references.map(([id, [{ start }]]) => ({ variable: Number(id), offset: start }));
  }

  /** By program counter. */
  get instructions(): Instruction[] {
    const { sourceMap = "" } = this.bytecode;
    return (this.decoded ??= decodeSourceMap(sourceMap, Buffer.from(this.template, "hex"), this.build.sources));
  }

  get placer(): Placer {
    return (this.placing ??= new Placer(this.instructions, this.contract.bases, this.build.flows));
  }
}
