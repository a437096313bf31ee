import { toAddress } from "../../../../replay/evm/machine";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import { type Call, leavesOf, mapLeaves } from "../../../facts/abi/calls";
import type { ContractFunction } from "../../../facts/abi/functions";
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

/** What calls that succeeded, in any world, have taught of each function. */
export class Observations {
  private readonly examples = new Map<ContractFunction, Call[]>();
  private readonly confidential = new Map<ContractFunction, boolean>();
  private readonly enablers = new Map<ContractFunction, Set<string>>();
  private readonly writers = new Map<string, Map<ContractFunction, Writer>>();

  /** Whether a call of it has reached the task manager, if any has succeeded. */
  usesFhe(fn: ContractFunction): boolean | undefined {
    return this.confidential.get(fn);
  }

  examplesOf(fn: ContractFunction): readonly Call[] {
    return this.examples.get(fn) ?? [];
  }

  writersOf(address: string, path: SlotPath, world: World): Writer[] {
    return [...(this.writers.get(variableKey(address, path, world))?.values() ?? [])];
  }

  /** Whether a function has succeeded after that writer wrote the variable. */
  hasEnabled(writer: ContractFunction, reader: ContractFunction, { variable }: SlotPath): boolean {
    return this.enablers.get(reader)?.has(`${writer.title} ${variable}`) === true;
  }

  learnFrom({ call, trace }: Execution, world: World): void {
    if (call?.to === undefined) return;
    const { fn, from } = call;
    this.confidential.set(fn, this.usesFhe(fn) || trace.usesTaskManager);
    const example = mapLeaves(call, (leaf) =>
      leaf.kind === "word" && leaf.shape.type === "address"
        ? { ...leaf, contract: world.contracts.at(toAddress(leaf.word)) }
        : leaf,
    );
    // The first are kept, since those are the tests' own.
    this.examples.set(fn, [...this.examplesOf(fn).slice(0, LIMITS.examples - 1), example]);

    const enablers = this.enablers.get(fn) ?? this.enablers.set(fn, new Set()).get(fn)!;
    for (const load of trace.loads) {
      const writer = world.provenance.authors.get(load.key)?.fn;
      if (writer !== undefined) enablers.add(`${writer.title} ${trace.paths.of(load).variable}`);
    }

    const words = leavesOf(world.withHandles(call).args).map((leaf) => (leaf.kind === "word" ? leaf.word : undefined));
    for (const write of trace.writes.values()) {
      if (write.before === write.word) continue;
      const path = trace.paths.of(write);
      const key = variableKey(write.address, path, world);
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
      writers.set(fn, { fn, sources });
    }
  }
}

function variableKey(address: string, { variable }: SlotPath, { contracts }: World): string {
  return `${contracts.at(address)?.name} ${variable}`;
}
