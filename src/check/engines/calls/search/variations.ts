import { addressesIn, leavesOf, type MadeCall, withAccount, withLeaf, wordLeaf } from "../../../facts/abi/calls";
import { STRANGER } from "../world/contracts";
import type { World } from "../world/world";
import type { Inventor } from "./generator";

/** How many other values each plain argument gets, and how many of an account's last calls a second one repeats. */
const OTHER_VALUES = 2;
const LONGEST_ECHO = 8;

/** The same call again, from other accounts, and with one plain argument changed. */
export function variationsOf(call: MadeCall, { cast }: World, inventor: Inventor): MadeCall[] {
  const senders = [...cast.accounts.filter((account) => account !== call.from).slice(0, 1), STRANGER];
  const changed = leavesOf(call.args).flatMap(({ kind, shape }, at) =>
    Array.from({ length: kind === "word" ? OTHER_VALUES : 0 }, () => withLeaf(call, at, inventor.leaf(shape, call))),
  );
  return [call, ...senders.map((from) => ({ ...call, from })), ...changed];
}

/** The call with each of its plain numbers in turn as large as it can be. */
export function withLargest(call: MadeCall): MadeCall[] {
  return leavesOf(call.args).flatMap(({ kind, shape }, at) =>
    kind === "word" && /^uint/.test(shape.internalType) ? withLeaf(call, at, wordLeaf(shape, shape.mask)) : [],
  );
}

/** An account's calls, and those that were made for it, with one who has done nothing yet in its place. */
export function echoOf(calls: MadeCall[], account: string, newcomer: string): MadeCall[] {
  return calls
    .filter((call) => call.to !== undefined && (call.from === account || addressesIn(call).includes(account)))
    .slice(-LONGEST_ECHO)
    .map((call) => ({ ...withAccount(call, account, newcomer), time: 0 }));
}
