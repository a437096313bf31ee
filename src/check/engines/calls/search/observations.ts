import { toAddress } from "../../../../replay/evm/machine";
import { type Call, leavesOf, mapLeaves } from "../../../facts/abi/calls";
import type { ContractFunction } from "../../../facts/abi/functions";
import type { Shape } from "../../../facts/abi/shapes";
import { idsOn } from "../world/dictionary";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import { LIMITS } from "./weights";

/** A function that changes a variable, and what of its call each key of the slot may have come from. */
export interface Writer {
  fn: ContractFunction;
  /** For each key: indexes of leaves, and `SENDER`. */
  sources: number[][];
}

export const SENDER = -1;

export const ID = /(^|_)ids?$|Ids?$|[iI]ndex|[iI]dx/;

/** What calls that succeeded, in any world, have taught of each function. */
export class Observations {
  /** Grows with each writer that is learned. A call that could not be helped before may be then. */
  writerCount = 0;
  /** How often nothing has helped a call past each check. */
  readonly failures = new Map<string, number>();
  /** What the rules have seen to be possible, each in its own words. */
  readonly excuses = new Set<string>();
  private readonly examples = new Map<ContractFunction, Call[]>();
  private readonly confidential = new Map<ContractFunction, boolean>();
  private readonly enablers = new Map<ContractFunction, Set<string>>();
  private readonly writers = new Map<string, Map<ContractFunction, Writer>>();

  private readonly reads = new Map<ContractFunction, Set<string>>();
  private readonly ids = new Map<ContractFunction, Map<string, string | undefined>>();

  /** Whether a call of it has reached the task manager, if any has succeeded. */
  usesFhe(fn: ContractFunction): boolean | undefined {
    return this.confidential.get(fn);
  }

  examplesOf(fn: ContractFunction): readonly Call[] {
    return this.examples.get(fn) ?? [];
  }

  /** @param variable As `World.variableOf` gives it. */
  writersOf(variable: string): Writer[] {
    return [...(this.writers.get(variable)?.values() ?? [])];
  }

  /** Whether a function has succeeded after that writer wrote the variable. */
  hasEnabled(writer: ContractFunction, reader: ContractFunction, variable: string): boolean {
    return this.enablers.get(reader)?.has(`${writer.id} ${variable}`) === true;
  }

  readsAny(fn: ContractFunction, variables: Set<string>): boolean {
    return [...variables].some((variable) => this.reads.get(fn)?.has(variable));
  }

  /** The variable of which a parameter has been a key or an index, if it has. */
  collectionOf(fn: ContractFunction, shape: Shape): string | undefined {
    return this.ids.get(fn)?.get(shape.name);
  }

  /** For a call that reverted too. */
  noteReads({ ok, call, trace }: Execution, world: World): void {
    if (call?.to === undefined) return;
    const { fn } = call;
    const reads = this.reads.get(fn) ?? this.reads.set(fn, new Set()).get(fn)!;
    for (const load of trace.loads) reads.add(world.variableOf(load, trace));

    const ids = this.ids.get(fn) ?? this.ids.set(fn, new Map()).get(fn)!;
    const used = trace.loads.flatMap((load) => (load.address === call.to ? idsOn(trace.paths.of(load)) : []));
    const leaves = leavesOf(call.args).filter((leaf) => leaf.kind === "word");
    // An amount may equal an id by chance, but hardly in the first call that succeeds.
    const isFirst = ok && this.examplesOf(fn).length === 1;
    for (const { shape, word } of used.length > 0 ? leaves : []) {
      // It was chance, if a call succeeds with other entries of that variable alone.
      const entries = ok ? used.filter(({ collection }) => collection === ids.get(shape.name)) : [];
      if (
        entries.length > 0 &&
        !leaves.some((leaf) => leaf.shape.name === shape.name && entries.some(({ id }) => id === leaf.word))
      )
        ids.set(shape.name, undefined);
      const isMeant =
        mayBeId(shape) &&
        (isFirst || ID.test(shape.name) || leaves.every((other) => other.shape === shape || other.word !== word));
      const use = isMeant && !ids.has(shape.name) ? used.find(({ id }) => id === word) : undefined;
      if (use !== undefined) ids.set(shape.name, use.collection);
    }
  }

  learnFrom({ call, trace }: Execution, world: World): void {
    if (call?.to === undefined) return;
    const { fn, from } = call;
    this.confidential.set(fn, this.usesFhe(fn) || trace.usesTaskManager);
    const example = mapLeaves({ ...call, letsIn: undefined, emptyBlocks: undefined, funds: undefined }, (leaf) =>
      leaf.kind === "word" && leaf.shape.type === "address"
        ? { ...leaf, contract: world.contracts.at(toAddress(leaf.word)) }
        : leaf,
    );
    // The first are kept, since those are the tests' own.
    this.examples.set(fn, [...this.examplesOf(fn).slice(0, LIMITS.examples - 1), example]);

    const enablers = this.enablers.get(fn) ?? this.enablers.set(fn, new Set()).get(fn)!;
    for (const load of trace.loads) {
      const writer = world.provenance.authors.get(load.key)?.call?.fn;
      if (writer !== undefined) enablers.add(`${writer.id} ${world.variableOf(load, trace)}`);
    }

    const words = leavesOf(world.withHandles(call).args).map((leaf) => (leaf.kind === "word" ? leaf.word : undefined));
    for (const write of trace.writes.values()) {
      const path = trace.paths.of(write);
      const key = world.variableOf(write, trace);
      const writers = this.writers.get(key) ?? this.writers.set(key, new Map()).get(key)!;
      // Two arguments may be equal by chance, but not in every call.
      const sources = path.keys.map((each, position) => {
        const equal = [
          ...(each === BigInt(from) ? [SENDER] : []),
          ...[...words.keys()].filter((at) => words[at] === each),
        ];
        const always = equal.filter((source) => writers.get(fn)?.sources[position].includes(source));
        return always.length > 0 ? always : equal;
      });
      if (!writers.has(fn)) this.writerCount++;
      writers.set(fn, { fn, sources });
    }
  }
}

function mayBeId({ name, type, encrypted }: Shape): boolean {
  return encrypted === undefined && /^(uint|bytes)/.test(type) && !/amount|value|price/i.test(name);
}
