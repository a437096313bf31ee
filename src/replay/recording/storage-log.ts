import { toWord } from "../../protocol/handle";
import type { CompiledCode } from "../../sources/compiled-code";
import { contains } from "../../sources/span";
import type { Frame } from "../evm/frame";
import type { Machine, Slot } from "../evm/machine";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import { slotKey } from "../evm/state";
import type { PlaceFinder } from "./place-finder";
import { type ReadSlot, type Store, typeNameOf, type WrittenSlot } from "./recording";
import type { TaskManagerView } from "./task-manager";

/** A store, before the transaction's end has told whether the contract may use it. */
export type Kept = Omit<Store, "isUsable" | "isGrantable" | "origin"> & { mark: Mark };

/** Follows what one transaction writes to contracts' storage and immutables. */
export class StorageLog {
  // A revert undoes these four.
  readonly overwritten: Kept[] = [];
  readonly slots = new Map<string, WrittenSlot>();
  private readonly kept = new Map<string, Kept | undefined>();
  private readonly marks = new Map<string, Mark>();

  // A revert leaves this, which is true whatever happens next.
  readonly reads = new Map<string, ReadSlot>();

  constructor(
    private readonly machine: Machine,
    private readonly places: PlaceFinder,
    private readonly taskManager: TaskManagerView,
  ) {}

  async noteWrite(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void> {
    const { journal } = this.machine.state;
    const { address } = frame.message;
    const { index, key } = slot;
    journal.set(this.marks, markKey(slot), mark);
    if (slot.isTransient) return;
    const written = { address, index, before: this.machine.originals.get(key)!, word, wasRead: this.reads.has(key) };
    journal.set(this.slots, key, written);

    const handle = (await this.taskManager.isHandle(word)) ? word : this.handleEndingIn(written);
    const place = handle && this.places.of(frame, { name: "store", type: typeNameOf(handle) });
    const earlier = this.kept.get(key);
    if (earlier !== undefined) journal.append(this.overwritten, earlier);
    journal.set(this.kept, key, place ? { handle, slot: written, place, mark } : undefined);
  }

  /** Gives the word's mark, if this transaction wrote it. */
  noteRead(address: string, slot: Slot, word: bigint): Mark | undefined {
    if (!slot.isTransient) this.reads.set(slot.key, { address, index: slot.index, word });
    return this.marks.get(markKey(slot));
  }

  /** An immutable is kept in the code, and needs access as much as a slot does. */
  async noteImmutables(address: string, output: MarkedBytes, code?: CompiledCode): Promise<void> {
    for (const { variable, offset } of code?.immutables ?? []) {
      const handle = output.word(offset);
      if (!(await this.taskManager.isHandle(handle))) continue;
      const assignments = code!.contract.declarations.flatMap(({ source, ...contract }) =>
        source.outline.writes
          .filter((write) => contains(contract, write))
          .filter(({ targets }) => targets.some(({ variables }) => variables.includes(variable)))
          .map(({ start, end }) => ({ source, start, end })),
      );
      const place = { address, code, stack: assignments.slice(-1) };
      this.machine.state.journal.set(this.kept, `${address}:code:${variable}`, { handle, place, mark: 0 });
    }
  }

  /** The handles that are left when the transaction has ended. */
  remaining(): Kept[] {
    return [...this.kept.values()].filter(
      (kept): kept is Kept => kept !== undefined && !this.machine.destroyed.has(kept.place.address),
    );
  }

  /** Packed `bytes` may hold a handle across two slots. */
  private handleEndingIn({ address, index, word }: WrittenSlot): bigint | undefined {
    const previous = this.slots.get(slotKey(address, index - 1n));
    if (previous === undefined) return undefined;
    const both = toWord(previous.word) + toWord(word).slice(2);
    for (let at = 4; at < 66; at += 2) {
      const candidate = BigInt(`0x${both.slice(at, at + 64)}`);
      if (this.taskManager.values.has(candidate)) return candidate;
    }
    return undefined;
  }
}

function markKey({ key, isTransient }: Slot): string {
  return isTransient ? `${key}:transient` : key;
}
