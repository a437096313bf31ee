import { keccak256 } from "ethers";
import { toWord } from "../../protocol/handle";
import { elementsPerSlot, type StorageType, type StructType } from "./types";

/** Variables that follow each other from one slot on: a contract's own, or a struct in a namespace. */
export interface Root {
  slot: bigint;
  type: StructType;
}

/** What was hashed to find the slot of a mapping's entry, or of a list's first element. */
export interface Preimage {
  hash: bigint;
  /** The slot of the mapping or the list. */
  parent: bigint;
  /** Empty for a list. */
  key: Buffer;
}

/** A state variable that holds an address. */
export interface AddressVariable {
  id: number;
  name: string;
  /** Absent for an immutable or a constant. */
  slot?: bigint;
  /** In bytes, within the slot. */
  offset: number;
}

/** A struct's members and a list's elements follow their hash, so they share all but its low bits. */
export function regionOf(slot: bigint): bigint {
  return slot >> 64n;
}

/** A struct may hold a mapping of itself, so that constant keys could be followed for ever. */
const MOST_NESTED_HASHES = 4;

/** Where one contract keeps what. */
export class StorageLayout {
  private constantHashes?: Map<bigint, Preimage>;

  constructor(
    /** Its own variables first. */
    readonly roots: Root[],
    readonly addressVariables: AddressVariable[],
    /** For each mapping and array, the constants by which the source indexes it, in hex. */
    private readonly constantIndexes: Map<StorageType, Set<string>>,
  ) {}

  /** The optimizer computes the hash of a constant itself, so that no transaction shows it. */
  constantPreimageOf(slot: bigint): Preimage | undefined {
    if (this.constantHashes === undefined) {
      this.constantHashes = new Map();
      for (const root of this.roots) this.hashConstants(root.type, root.slot, 0);
    }
    return this.constantHashes.get(regionOf(slot));
  }

  private hashConstants(type: StorageType, slot: bigint, depth: number): void {
    if (type.kind === "value" || depth > MOST_NESTED_HASHES) return;
    const hashWith = (key: string): bigint => {
      const hash = BigInt(keccak256(`0x${key}${toWord(slot).slice(2)}`));
      this.constantHashes!.set(regionOf(hash), { hash, parent: slot, key: Buffer.from(key, "hex") });
      return hash;
    };
    const indexes = this.constantIndexes.get(type) ?? [];
    if (type.kind === "bytes") hashWith("");
    else if (type.kind === "struct")
      for (const member of type.members) this.hashConstants(member.type, slot + member.slot, depth);
    else if (type.kind === "mapping")
      for (const key of indexes) this.hashConstants(type.value, hashWith(key.slice(2)), depth + 1);
    else {
      const { element, length } = type;
      const first = length === undefined ? hashWith("") : slot;
      for (const index of indexes)
        this.hashConstants(element, first + (BigInt(index) / elementsPerSlot(element)) * element.slots, depth + 1);
    }
  }
}
