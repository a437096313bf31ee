import { History } from "../../../replay/history";
import type { Recording } from "../../../replay/recording/recording";
import { writeSite } from "../../../replay/site";
import type { Facts } from "../../facts/facts";
import { keptValues } from "../../facts/kept-values";
import { realHandle, type ToldApart, toldApart } from "../../facts/twins";
import type { Claim, HandleNote, StoreNote } from "../../model/question";

const computed = new WeakMap<Recording, ToldApart>();

/** What is handed on counts as kept. A token may well move nothing of a wrong amount, but the fault is there. */
export function computationsIn(recording: Recording): ToldApart {
  if (!computed.has(recording)) {
    const handed = recording.handovers.flatMap(({ given }) => given);
    const fates = handed.map((handle) => [handle, "handed to another contract"] as const);
    computed.set(recording, toldApart(recording, new Map([...fates, ...keptValues(recording)])));
  }
  return computed.get(recording)!;
}

/** A chain's history, with what `--explore` notes of each transaction as it is mined. */
export class InputHistory extends History<HandleNote> {
  private readonly read = new Set<bigint>();
  private readonly causes = new Map<bigint, Claim[]>();
  private readonly milestones = new Set<string>();

  note({ recording, sites, title, kind, transaction }: Facts): void {
    const { journal } = this;
    const { computations, fates } = computationsIn(recording);
    const valueOf = (handle: bigint): bigint => recording.values.get(realHandle(handle)) ?? 0n;
    const stores = storesIn(recording, title);
    const sender = { sender: transaction.from.toLowerCase(), function: title };
    const links = computations.map(({ name, handle, operands, operation }) => {
      const site = sites.get(operation);
      const isFree = name === "input" || name === "random";
      const line = site && `${site.location.file}:${site.location.line}`;
      const broughtBy = isFree ? sender : undefined;
      const call = name === "input" ? kind : undefined;
      const fate = fates.get(handle);
      const store = stores.get(handle);
      return { name, handle, operands, isFree, value: valueOf(handle), line, broughtBy, call, fate, store };
    });
    // From before a fork, or set by a test.
    this.add(links, (handle) => ({ name: "earlier", handle, operands: [], value: valueOf(handle) }));

    for (const { handle, isValid } of recording.readings) if (isValid) journal.add(this.read, handle);
  }

  /** The first of these handles that other inputs could change. */
  firstVarying(handles: bigint[]): bigint | undefined {
    return handles.find((handle) => this.linkOf(handle).age > 0);
  }

  /** Files a claim under a handle that may vary, so that each history which holds that handle has it. */
  noteCause(cause: Claim): void {
    this.linkOf(cause.handles[0]).store?.claimedBy.push(cause.rule);
    const handle = this.firstVarying(cause.handles);
    if (handle !== undefined) this.journal.set(this.causes, handle, [...this.causesAt(handle), cause]);
  }

  causesAt(handle: bigint): Claim[] {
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
}

function storesIn({ stores }: Recording, title: string): Map<bigint, StoreNote> {
  const byHandle = new Map<bigint, StoreNote>();
  const byLine = new Map<string, StoreNote>();
  for (const { handle, place } of stores) {
    const location = writeSite(place)?.location;
    if (location === undefined) continue;
    const { file, line } = location;
    if (!byLine.has(`${file}:${line}`)) byLine.set(`${file}:${line}`, { file, line, title, claimedBy: [] });
    byHandle.set(handle, byLine.get(`${file}:${line}`)!);
  }
  return byHandle;
}
