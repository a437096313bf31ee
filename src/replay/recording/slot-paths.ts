import type { CompiledContract } from "../../sources/compiled-code";
import { append } from "../../protocol/lists";
import type { ProjectSources } from "../../sources/project-sources";
import { type Preimage, regionOf } from "../../sources/storage/layout";
import { type SlotPath, slotPathOf } from "../../sources/storage/slot-path";
import type { Frame, Message } from "../evm/frame";
import { digits, hashOfHex } from "../evm/hashing";

/** A slot of a contract's storage. */
export interface SlotPlace {
  address: string;
  index: bigint;
}

/** Tells which variable a slot is, from the code that one transaction has run and the hashes that it has computed. */
export class SlotPaths {
  // A revert leaves these, which are true whatever happens next.
  private readonly hashed = new Map<bigint, Preimage>();
  private readonly calls = new Map<string, Message[]>();
  private readonly contracts = new Map<string, CompiledContract[]>();

  /** The paths that have been asked for since anything was last learned. */
  private known?: Map<SlotPlace, SlotPath>;

  /** Without sources, no path has a name or a type. */
  constructor(private readonly sources?: ProjectSources) {}

  watch(frame: Frame): void {
    append(this.calls, frame.message.address, frame.message);
    this.contracts.delete(frame.message.address);
    this.known = undefined;
    frame.onHash = (hash, data) => {
      const end = data.length - 32;
      this.known = undefined;
      this.hashed.set(regionOf(hash), { hash, parent: data.word(end), key: data.bytes.subarray(0, end) });
    };
  }

  of(place: SlotPlace): SlotPath {
    const known = (this.known ??= new Map());
    if (!known.has(place)) {
      const layouts = this.contractsAt(place.address).map(({ storage }) => storage);
      known.set(place, slotPathOf(place.index, layouts, this.hashed));
    }
    return known.get(place)!;
  }

  /** The data of a hash that the transaction has made, in hex. */
  preimageOf(hash: bigint): string | undefined {
    const preimage = this.hashed.get(regionOf(hash));
    return preimage?.hash === hash ? preimage.key.toString("hex") + digits(preimage.parent) : undefined;
  }

  /** Whether the transaction has made this hash from data that has the account's address in it. */
  isHashOf(hash: bigint, account: string): boolean {
    // An address alone, packed, is shorter than the data that is watched.
    return this.preimageOf(hash)?.includes(account.slice(2)) ?? hashOfHex(account.slice(2)) === hash;
  }

  /** Those whose code has run on an account's storage. An implementation comes before its proxy. */
  contractsAt(address: string): CompiledContract[] {
    if (!this.contracts.has(address)) {
      const contracts = (this.calls.get(address) ?? []).flatMap(
        ({ program, kind }) =>
          this.sources?.recognise(program.hex, kind === "create" ? "creation" : "deployed")?.contract ?? [],
      );
      this.contracts.set(address, [...new Set(contracts)].reverse());
    }
    return this.contracts.get(address)!;
  }
}
