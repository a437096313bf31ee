import { addressesIn, type Call, leavesOf, withAccount, withLeaf, wordLeaf } from "../../../facts/abi/calls";
import { STRANGER } from "../../../facts/actors";
import type { World } from "../world/world";
import type { CallGenerator } from "./generator";
import { LIMITS } from "./weights";

/** The same call again, from other accounts, and with one plain argument changed. */
export function variationsOf(call: Call, { actors }: World, generator: CallGenerator): Call[] {
  const senders = [...actors.accounts.filter((account) => account !== call.from).slice(0, 1), STRANGER];
  const changed = leavesOf(call.args).flatMap(({ kind, shape }, at) =>
    Array.from({ length: kind === "word" ? LIMITS.otherValues : 0 }, () =>
      withLeaf(call, at, generator.leaf(shape, call)),
    ),
  );
  return [call, ...senders.map((from) => ({ ...call, from })), ...changed];
}

/** The call with each of its plain numbers in turn as large as it can be. */
export function withLargest(call: Call): Call[] {
  return leavesOf(call.args).flatMap(({ kind, shape }, at) =>
    kind === "word" && /^uint/.test(shape.internalType) ? withLeaf(call, at, wordLeaf(shape, shape.mask)) : [],
  );
}

/** An account's calls, and those that were made for it, with one who has done nothing yet in its place. */
export function repeatedBy(calls: Call[], account: string, newcomer: string): Call[] {
  return calls
    .filter((call) => call.to !== undefined && (call.from === account || addressesIn(call).includes(account)))
    .slice(-LIMITS.repeatedCalls)
    .map((call) => ({ ...withAccount(call, account, newcomer), time: 0 }));
}
