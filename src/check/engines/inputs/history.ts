import { shortAddress } from "../../../protocol/short-address";
import { type Dated, History } from "../../../replay/history";
import type { Recording } from "../../../replay/recording/recording";
import { writeSite } from "../../../replay/site";
import { findingKey } from "../../model/finding";
import { keptValues } from "../../facts/kept-values";
import { realHandle, type ToldApart, toldApart } from "../../facts/twins";
import type { Scene } from "../../facts/facts";
import { type Cause, handlesOf } from "./hook";

interface Note {
  value: bigint;
  /** `contracts/Cash.sol:30` */
  line?: string;
  /** For an input or a draw: `Cash.burn from 0xf39F…2266`. */
  broughtBy?: string;
  /** For an input: the kind of that transaction. */
  call?: string;
  /** How it outlived the transaction that made it, if it did. */
  fate?: string;
  /** Shared by all that one transaction stored at one line. */
  credit?: Credit;
}

/** A store, as an unbacked credit at its line would see it. */
interface Credit {
  key: string;
  /** The function that was called. */
  title: string;
  /** Whether it gained just what another slot lost, so that a claim stands for it. */
  isClaimed: boolean;
}

export type StudiedStep = Dated<Note>;

/** Any handle of another account serves as well as the next, so a few are enough. */
const MOST_RECENT = 8;

/** What is handed on counts as kept. A token may well move nothing of a wrong amount, but the fault is there. */
export function computationsIn(recording: Recording): ToldApart {
  const handed = recording.handovers.flatMap(({ given }) => given);
  const fates = handed.map((handle) => [handle, "handed to another contract"] as const);
  return toldApart(recording, new Map([...fates, ...keptValues(recording)]));
}

/** A chain's history, with what `--explore` notes of each transaction as it is mined. */
export class StudiedHistory extends History<Note> {
  private readonly read = new Set<bigint>();
  /** By contract and type: what it has lately stored. */
  private readonly recent = new Map<string, bigint[]>();
  private readonly causes = new Map<bigint, Cause[]>();
  private readonly milestones = new Set<string>();

  study({ recording, sites, title, kind, transaction }: Scene): void {
    const { journal } = this;
    const { computations, fates } = computationsIn(recording);
    const valueOf = (handle: bigint): bigint => recording.values.get(realHandle(handle)) ?? 0n;
    const credits = creditsIn(recording, title);
    const links = computations.map(({ name, handle, operands, operation }) => {
      const site = sites.get(operation);
      const isFree = name === "input" || name === "random";
      const line = site && `${site.location.file}:${site.location.line}`;
      const broughtBy = isFree ? `${title} from ${shortAddress(transaction.from)}` : undefined;
      const call = name === "input" ? kind : undefined;
      const fate = fates.get(handle);
      const credit = credits.get(handle);
      return { name, handle, operands, isFree, value: valueOf(handle), line, broughtBy, call, fate, credit };
    });
    // From before a fork, or set by a test.
    this.add(links, (handle) => ({ name: "earlier", handle, operands: [], value: valueOf(handle) }));

    for (const { handle, isValid } of recording.readings) if (isValid) journal.add(this.read, handle);
    for (const store of recording.stores) {
      const key = kindKey(store.place.address, store.handle);
      journal.set(
        this.recent,
        key,
        [...new Set([store.handle, ...(this.recent.get(key) ?? [])])].slice(0, MOST_RECENT),
      );
    }
  }

  /** Files it under a handle that may vary, so that each history which holds that handle has it. Tells if there is one. */
  noteCause(cause: Cause): boolean {
    const handle = handlesOf(cause.claim).find((each) => this.linkOf(each).age > 0);
    const credit = cause.claim.kind === "credit" && this.linkOf(cause.claim.gain.after).credit;
    if (credit) credit.isClaimed = true;
    if (handle !== undefined) this.journal.set(this.causes, handle, [...this.causesAt(handle), cause]);
    return handle !== undefined;
  }

  causesAt(handle: bigint): Cause[] {
    return this.causes.get(handle) ?? [];
  }

  /** Tells whether this chain is there for the first time. */
  reaches(milestone: string): boolean {
    return this.journal.add(this.milestones, milestone);
  }

  /** Whether the chain has read it in the clear. */
  wasRead(handle: bigint): boolean {
    return this.read.has(handle);
  }

  /** Other handles of the same type and zone that a contract has lately stored. */
  othersLike(handle: bigint, contract: string): bigint[] {
    return (this.recent.get(kindKey(contract, handle)) ?? []).filter((other) => other !== handle);
  }
}

function creditsIn({ stores }: Recording, title: string): Map<bigint, Credit> {
  const byHandle = new Map<bigint, Credit>();
  const byKey = new Map<string, Credit>();
  for (const { handle, place } of stores) {
    const location = writeSite(place)?.location;
    if (location === undefined) continue;
    const key = findingKey("unbacked-credit", location);
    if (!byKey.has(key)) byKey.set(key, { key, title, isClaimed: false });
    byHandle.set(handle, byKey.get(key)!);
  }
  return byHandle;
}

function kindKey(contract: string, handle: bigint): string {
  return `${contract}:${handle & 0x7fffn}`;
}
