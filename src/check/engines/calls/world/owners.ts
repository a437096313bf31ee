import { mayBeHandle } from "../../../../replay/recording/task-manager";
import { addressesIn } from "../../../facts/abi/calls";
import { STRANGER } from "../../../facts/actors";
import { names, recordOf } from "../../../facts/owners";
import type { Actors } from "./actors";
import type { Contracts } from "./contracts";
import type { Execution } from "./execution";
import type { Provenance } from "./provenance";
import type { SlotChange, SlotUse, Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** A slot that holds a handle, and whose that is. */
export interface Holding extends SlotUse {
  /** The same in each deployment of a contract. */
  variable: string;
  /** None for a total, and for a contract's own. */
  owners: string[];
  /** Set if it is theirs by its keys, and not by what a record or a contract names. */
  isFiled: boolean;
  /** Whether it was computed from what the slot held before, as a sum is. */
  isRunning: boolean;
}

/** The parts of a world that it goes by. */
interface Known {
  state: WorldState;
  actors: Actors;
  contracts: Contracts;
  provenance: Provenance;
  variableOf(use: SlotUse, trace: Tracer): string;
}

/** Tells whose each stored value of a world is, in any form of storage. */
export class Owners {
  /** By `slotKey`, as each was last written. */
  private readonly bySlot = new Map<string, Holding>();
  /** The first with an owner that held each handle. */
  private readonly byHandle = new Map<bigint, Holding>();

  constructor(private readonly world: Known) {}

  /** By the calls before one that is being looked at. */
  at(key: string): Holding | undefined {
    return this.bySlot.get(key);
  }

  of(handle: bigint): Holding | undefined {
    return this.byHandle.get(handle);
  }

  /** The handles that a call has stored. It may be asked while the call is being looked at. */
  storedBy(sent: Execution): Array<Holding & SlotChange> {
    const { trace } = sent;
    return [...trace.writes.values()]
      .filter(({ word }) => this.world.state.isHandle(word))
      .map((write) => {
        const filed = this.filedUnder(write, sent);
        const maker = trace.operations.find(({ handle }) => handle === write.word);
        const isRunning =
          (maker?.operands.length ?? 0) > 1 &&
          trace.loads.some(({ key, word }) => key === write.key && word === write.before);
        const variable = this.world.variableOf(write, trace);
        return {
          ...write,
          variable,
          owners: filed ?? this.namedFor(write, sent),
          isFiled: filed !== undefined,
          isRunning,
        };
      });
  }

  note(sent: Execution): void {
    const { journal } = this.world.state;
    for (const holding of this.storedBy(sent)) {
      journal.set(this.bySlot, holding.key, holding);
      if (holding.owners.length > 0 && !this.byHandle.has(holding.word))
        journal.set(this.byHandle, holding.word, holding);
    }
  }

  /** Nothing if no key is an address or a hash of one. What is filed under a contract is no account's. */
  private filedUnder(write: SlotUse, sent: Execution): string[] | undefined {
    const { paths } = sent.trace;
    const { accounts, keys } = paths.of(write);
    if (accounts.length > 0)
      return accounts.filter((each) => BigInt(each) !== 0n && (this.world.state.peekCode(each) ?? "0x") === "0x");
    const hashes = keys.filter((key) => key >> 160n !== 0n);
    const hashed =
      hashes.length === 0
        ? []
        : this.accountsIn(sent).filter((account) => hashes.some((key) => paths.isHashOf(key, account)));
    const earlier = this.bySlot.get(write.key);
    return hashed.length > 0 ? hashed : earlier?.isFiled ? earlier.owners : undefined;
  }

  /** A record may also name a seller beside the highest bid. So its account must have had a part in the value. */
  private namedFor(write: SlotUse, sent: Execution): string[] {
    const { transaction, trace } = sent;
    const { contracts, provenance } = this.world;
    const record = recordOf(trace.paths.of(write));
    const earlier = this.bySlot.get(write.key)?.owners ?? [];
    const from = transaction.from.toLowerCase();
    const isBeside = (other: SlotUse): boolean =>
      other.address === write.address && !mayBeHandle(other.word) && recordOf(trace.paths.of(other)) === record;
    const isReader = (account: string): boolean => provenance.isGranted(write.word, account, trace);
    if (record === "") {
      const maker = contracts.creations.find(({ address }) => address === write.address)?.account;
      const isOwn = maker !== undefined && (earlier.includes(maker) || maker === from || isReader(maker));
      // A factory's product may be a market, which others use as much as its maker does.
      return isOwn && (maker === from || !isReader(from)) ? [maker] : [];
    }
    const written = [...trace.writes.values()].filter((other) => other.word !== other.before && isBeside(other));
    const read = trace.loads.filter((other) => !trace.writes.has(other.key) && isBeside(other));
    const namedIn = (slots: SlotUse[]): string[] =>
      this.accountsIn(sent).filter((account) => slots.some(({ word }) => names(word, account)));
    const [anew, known] = [written, read].map(namedIn);
    if (anew.length > 0) return anew;
    return [...new Set([...earlier, ...known.filter((account) => account === from || isReader(account))])];
  }

  private accountsIn({ transaction, call }: Execution): string[] {
    const named = call
      ? addressesIn(call).filter((each) => this.world.contracts.at(each) === undefined && BigInt(each) !== 0n)
      : [];
    return [...new Set([transaction.from.toLowerCase(), ...named, ...this.world.actors.accounts, STRANGER])];
  }
}

/** Whether a slot holds an account's address, or is filed under it. */
export function isAbout(account: string, use: SlotUse, { paths }: Tracer): boolean {
  return names(use.word, account) || paths.of(use).accounts.includes(account);
}

/** Whether a call has filed something under this account alone. To be made the owner, or approved by one account, is not that. */
export function letsIn(account: string, { writes, paths }: Tracer): boolean {
  return [...writes.values()].some((write) => paths.of(write).accounts.join() === account);
}
