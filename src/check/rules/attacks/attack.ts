import { mayBeHandle } from "../../../replay/recording/task-manager";
import type { Execution } from "../../engines/calls/world/execution";
import { isAbout, letsIn } from "../../engines/calls/world/owners";
import type { Load } from "../../engines/calls/world/tracer";
import type { World } from "../../engines/calls/world/world";
import { ACCOMPLICE, isStrangers, STRANGER } from "../../facts/actors";

// What the rules on an attacker's gains share.

/** One account's calls in a row. */
export interface Attack {
  calls: Execution[];
  last: Execution;
  /** The attacker's addresses. */
  own: string[];
}

/** The stranger's calls up to this one. There are none if another account sent it. */
export function attackUpTo(last: Execution, world: World): Attack | undefined {
  const isOwn = ({ transaction }: Execution): boolean => isStrangers(transaction.from);
  return last.transaction.from === STRANGER
    ? { calls: [...world.madeUp.filter(isOwn), last], last, own: [STRANGER, ACCOMPLICE] }
    : undefined;
}

/** A test's call as an attack, unless another account has given its sender something that it goes by: a role or an approval. */
export function attackInTest(last: Execution, { provenance, actors }: World): Attack | undefined {
  const { transaction, trace } = last;
  const from = transaction.from.toLowerCase();
  const isGiven = (load: Load): boolean => {
    const author = provenance.authors.get(load.key);
    const isSetUp = author?.call?.to === undefined || author.call.fn.initializes !== undefined;
    const isBalance = mayBeHandle(load.word) && trace.paths.of(load).accounts.length < 2;
    return load.word !== 0n && !isBalance && isAbout(from, load, trace) && (isSetUp || author?.from !== from);
  };
  return actors.hasRole(from) || trace.loads.some(isGiven) ? undefined : { calls: [last], last, own: [from] };
}

/** What a stranger changes for another account, with no FHE, may be the first step of two. */
export function firstStepsIn({ call, trace }: Execution, { actors }: World): string[] {
  if (call?.from !== STRANGER || trace.usesTaskManager) return [];
  const accounts = [...trace.writes.values()].flatMap((write) => trace.paths.of(write).accounts);
  return accounts.some((account) => actors.has(account)) ? ["writes for another account"] : [];
}

/** `Anyone`, or for a peer `Any user`. */
export function whoCan({ madeUp }: World): string {
  return madeUp.some(({ transaction, trace }) => !isStrangers(transaction.from) && letsIn(STRANGER, trace))
    ? "Any user"
    : "Anyone";
}

export const AS_IN_A_TEST = "as one of the tests does too";
