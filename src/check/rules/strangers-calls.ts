import { type Entry, isAbout } from "../engines/calls/world/entries";
import type { Execution } from "../engines/calls/world/execution";
import type { World } from "../engines/calls/world/world";
import { STRANGER } from "../facts/actors";

// What open-secret and open-spend share.

/** The stranger's calls up to this one. There are none if another account sent it. */
export function strangersCalls(sent: Execution, world: World): Execution[] {
  const isStrangers = ({ transaction }: Execution): boolean => transaction.from === STRANGER;
  return isStrangers(sent) ? [...world.madeUp.filter(isStrangers), sent] : [];
}

/** What a stranger changes for another account, with no FHE, may be the first step of two. */
export function firstStepsIn({ call, trace }: Execution, { actors }: World): string[] {
  if (call?.from !== STRANGER || trace.usesTaskManager) return [];
  const accounts = [...trace.writes.values()].flatMap((write) => trace.paths.of(write).accounts);
  return accounts.some((account) => actors.has(account)) ? ["writes for another account"] : [];
}

/**
 * Whether the sender chose the account that its last call dealt with, and not the contract: that call names it, or goes
 * by what an earlier one that names it has stored in the clear.
 */
export function isChosenIn(calls: Execution[], account: string, { state }: World): boolean {
  const { loads } = calls.at(-1)!.trace;
  const goesBy = ({ trace }: Execution): boolean =>
    loads.some((load) => trace.writes.has(load.key) && isAbout(account, load, trace) && !state.isHandle(load.word));
  return calls.some(
    (call) => call.transaction.input.includes(account.slice(2)) && (call === calls.at(-1) || goesBy(call)),
  );
}

/**
 * Whether the call went by a setting that the account made for itself, such as an offer or a request. A flag that its
 * entry needed anyway, such as that it has registered, is no consent.
 */
export function hasConsented(
  { account, key: own }: Entry,
  { call, trace }: Execution,
  { provenance, state }: World,
): boolean {
  const firstAuthor = provenance.firstAuthors.get(own);
  const isNeeded = (key: string): boolean =>
    firstAuthor !== undefined &&
    firstAuthor.fn !== call!.fn &&
    firstAuthor.trace.loads.some((load) => load.key === key);
  return trace.loads.some((load) => {
    const { key, word } = load;
    const author = provenance.authors.get(key);
    if (word === 0n || author?.from !== account || author.trace.operations.length > 0 || state.isHandle(word))
      return false;
    return trace.paths.of(load).accounts.includes(account) && !isNeeded(key);
  });
}
