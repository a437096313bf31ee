import type { Call } from "../../../facts/abi/calls";
import { usesFhe } from "../reach";
import { idsIn } from "../world/dictionary";
import { transfersIn } from "../world/payments";
import type { World } from "../world/world";
import { LIMITS } from "./weights";

/** How an account came to be paid by a contract with FHE. */
export interface Earning {
  payee: string;
  /** The calls that the payment depends on, and last the one that paid. */
  steps: EarningStep[];
  /** The functions that had last written what the payment changes, and whether anyone could get its decryptions. */
  kind: string;
}

export interface EarningStep {
  call: Call;
  /** The keys and indexes that it wrote under. */
  ids: bigint[];
  /** Whether its sender paid something. */
  isPaid: boolean;
}

/** Of the world's last call. */
export function earningIn({ contracts, actors, provenance, transactions, last }: World): Earning | undefined {
  const hasFhe = (address?: string): boolean =>
    address !== undefined && contracts.at(address) !== undefined && usesFhe(contracts.at(address)!);
  const payee = transfersIn(last.trace, contracts).find(({ from, to }) => hasFhe(from) && actors.has(to))?.to;
  if (payee === undefined) return undefined;

  const steps: EarningStep[] = [];
  const needed = new Set<string>();
  for (const sent of transactions.toReversed()) {
    const { call, trace } = sent;
    const isNeeded = hasFhe(call?.to) && [...trace.writes.keys()].some((key) => needed.has(key));
    if (sent !== last && (!isNeeded || steps.length === LIMITS.recent)) continue;
    for (const { key } of trace.loads) needed.add(key);
    for (const key of trace.writes.keys()) if (!trace.loads.some((load) => load.key === key)) needed.delete(key);
    const isPaid = transfersIn(trace, contracts).some(({ from }) => from === call!.from);
    steps.unshift({ call: call!, ids: idsIn(sent), isPaid });
  }
  const writers = [...last.trace.writes.keys()].flatMap(
    (key) =>
      transactions.findLast((sent) => sent !== last && hasFhe(sent.call?.to) && sent.trace.writes.has(key))?.call?.fn
        .id ?? [],
  );
  const isPublic = last.trace.decrypted.every((handle) => provenance.published.has(handle));
  return { payee, steps, kind: `${[...new Set(writers)].sort()} ${isPublic}` };
}
