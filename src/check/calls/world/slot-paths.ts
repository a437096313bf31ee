import type { MarkedBytes } from "../../../replay/evm/marked-bytes";

/** What a slot is to its contract. */
export interface SlotPath {
  /** The same for all slots of one variable, or of one member of the structs in a mapping. */
  variable: string;
  /** Of the mappings that lead to it, outermost first. */
  keys: bigint[];
}

/** The same for all members of the structs in a mapping. */
export function mappingOf({ variable }: SlotPath): string {
  return variable.slice(0, variable.lastIndexOf("]"));
}

/** A struct's member is taken to be within one step of this many bits from the slot of its key. */
const STRUCT_BITS = 6n;

/** Tells which variable a slot belongs to, from the hashes that one call has computed. */
export class SlotPaths {
  private readonly hashes = new Map<bigint, { hash: bigint; keyAndSlot: MarkedBytes }>();

  note(hash: bigint, keyAndSlot: MarkedBytes): void {
    this.hashes.set(hash >> STRUCT_BITS, { hash, keyAndSlot });
  }

  of(slot: bigint): SlotPath {
    const near = slot >> STRUCT_BITS;
    const found = this.hashes.get(near) ?? this.hashes.get(near - 1n);
    if (found === undefined || found.hash > slot) return { variable: slot.toString(16), keys: [] };
    const { variable, keys } = this.of(found.keyAndSlot.word(32));
    return { variable: `${variable}[]${slot - found.hash}`, keys: [...keys, found.keyAndSlot.word(0)] };
  }
}
