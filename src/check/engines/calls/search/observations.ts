import { toAddress } from "../../../../replay/evm/machine";
import { leavesOf, type MadeCall, mapLeaves } from "../../../facts/abi/calls";
import type { Entrance } from "../../../facts/abi/functions";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import type { Sent } from "../world/execution";
import type { World } from "../world/world";

/** A function that changes a variable, and what of its call each key of the slot may have come from. */
export interface Writer {
  entrance: Entrance;
  /** For each key: indexes of leaves, and `SENDER`. */
  sources: number[][];
}

export const SENDER = -1;

const MOST_EXAMPLES = 8;

/** What calls that succeeded, in any world, have taught of each function. */
export class Experience {
  private readonly examples = new Map<Entrance, MadeCall[]>();
  private readonly confidential = new Map<Entrance, boolean>();
  private readonly enablers = new Map<Entrance, Set<string>>();
  private readonly writers = new Map<string, Map<Entrance, Writer>>();

  /** Whether a call of it has reached the task manager, if any has succeeded. */
  usesFhe(entrance: Entrance): boolean | undefined {
    return this.confidential.get(entrance);
  }

  examplesOf(entrance: Entrance): readonly MadeCall[] {
    return this.examples.get(entrance) ?? [];
  }

  writersOf(address: string, path: SlotPath, world: World): Writer[] {
    return [...(this.writers.get(variableKey(address, path, world))?.values() ?? [])];
  }

  /** Whether a function has succeeded after that writer wrote the variable. */
  hasEnabled(writer: Entrance, reader: Entrance, { variable }: SlotPath): boolean {
    return this.enablers.get(reader)?.has(`${writer.title} ${variable}`) === true;
  }

  learnFrom({ call, trace }: Sent, world: World): void {
    if (call?.to === undefined) return;
    const { entrance, from } = call;
    this.confidential.set(entrance, this.usesFhe(entrance) || trace.usesTaskManager);
    const example = mapLeaves(call, (leaf) =>
      leaf.kind === "word" && leaf.shape.type === "address"
        ? { ...leaf, contract: world.cast.contractAt(toAddress(leaf.word)) }
        : leaf,
    );
    // The first are kept, since those are the tests' own.
    this.examples.set(entrance, [...this.examplesOf(entrance).slice(0, MOST_EXAMPLES - 1), example]);

    const enablers = this.enablers.get(entrance) ?? this.enablers.set(entrance, new Set()).get(entrance)!;
    for (const load of trace.loads) {
      const writer = world.ledger.authors.get(load.key)?.entrance;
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
        const always = equal.filter((source) => writers.get(entrance)?.sources[position].includes(source));
        return always.length > 0 ? always : equal;
      });
      writers.set(entrance, { entrance, sources });
    }
  }
}

function variableKey(address: string, { variable }: SlotPath, { cast }: World): string {
  return `${cast.contractAt(address)?.name} ${variable}`;
}
