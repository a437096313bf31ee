import { slotKey } from "../../replay/evm/state";
import type { Instance, Recording } from "../../replay/recording/recording";
import { writtenName } from "./stored-parts";

const MOST_HANDLES = 4096;

/** Where a value was first stored. A copy of it in another slot is the same value, and so has the same variable. */
export interface Variable {
  /** Its `slotKey`. Absent for a value that was never stored. */
  slot?: string;
  name: string;
}

export interface PastGrant {
  /** Absent for everyone. */
  account?: string;
  granter: string;
  /** Absent if it may have been any that has the handle. */
  variable?: Variable;
}

interface Known {
  grants: Map<string, PastGrant>;
  /** By `slotKey`. */
  variables: Map<string, Variable | undefined>;
  /** Set if its earlier grants may have been forgotten. */
  isPartial: boolean;
}

/** Who was lately granted each handle. The chain cannot list them, and only says yes or no for a given account. */
export class RecentGrantees {
  private readonly handles = new Map<bigint, Known>();
  /** By contract: all whom it ever granted anything. They stand in for the readers of a handle that was forgotten. */
  private readonly accounts = new Map<string, Set<string>>();
  private hasForgotten = false;

  constructor(private readonly mostHandles = MOST_HANDLES) {}

  note(recording: Recording): void {
    const { grants, stores } = recording;
    for (const grant of grants.filter(({ kind }) => kind !== "transient")) {
      const { account } = grant;
      const granter = grant.place.address;
      const variable = this.variableOf(grant, recording);
      const key = `${account} ${granter} ${variable && (variable.slot ?? variable.name)}`;
      this.knownOf(grant).grants.set(key, { account, granter, variable });
      if (account !== undefined) this.accounts.set(granter, (this.accounts.get(granter) ?? new Set()).add(account));
    }
    for (const store of stores.filter(({ slot }) => slot !== undefined)) {
      const key = slotKey(store.slot!.address, store.slot!.index);
      this.knownOf(store).variables.set(key, this.variableOf(store, recording));
    }
  }

  /** Gives nothing if that is not known. */
  variableOf({ handle, origin }: Instance, { stores }: Recording): Variable | undefined {
    if (origin === undefined) return undefined;
    if (origin.slot !== undefined) return this.handles.get(handle)?.variables.get(origin.slot);
    const store = stores.find((each) => each.handle === handle && each.origin === origin);
    if (store?.slot === undefined) return { name: "an equal value" };
    return { slot: slotKey(store.slot.address, store.slot.index), name: writtenName(store) };
  }

  /** The accounts. Some may have lost it to a snapshot. */
  of(handle: bigint): string[] {
    return [...new Set(this.grantsOf(handle, []).flatMap(({ account }) => account ?? []))];
  }

  /**
   * Each may have been granted, which the chain must confirm.
   * @param granters The contracts that may have made the grants that were forgotten.
   */
  grantsOf(handle: bigint, granters: string[]): PastGrant[] {
    const { grants, isPartial = this.hasForgotten } = this.handles.get(handle) ?? {};
    const guesses = (isPartial ? granters : []).flatMap((granter) =>
      [...(this.accounts.get(granter) ?? [])].map((account) => ({ account, granter })),
    );
    return [...(grants?.values() ?? []), ...guesses];
  }

  private knownOf({ handle, origin }: Instance): Known {
    const { handles } = this;
    const isPartial = this.hasForgotten && (origin === undefined || origin.slot !== undefined);
    const known = handles.get(handle) ?? { grants: new Map(), variables: new Map(), isPartial };
    // It goes to the end, so that the one to forget is the one that was left alone for longest.
    handles.delete(handle);
    handles.set(handle, known);
    if (handles.size > this.mostHandles) this.hasForgotten = handles.delete(handles.keys().next().value!);
    return known;
  }
}
