import type { Breach } from "../../../model/rule";
import type { Scene } from "../../../facts/facts";

import { digits } from "./signatures";
import type { SlotUse, Tracer } from "./tracer";
import type { Sent } from "./execution";
import type { World } from "./world";

/** A breach that a call's trace shows. Only a full recording of the call has its line. */
export interface Lead {
  /** The same for each call that shows it in the same way. */
  key: string;
  /** Nothing if it turns out to be sound. */
  breachIn(scene: Scene): Breach | undefined;
}

/** A slot under a mapping's key that is an account, and the handle that it holds. */
export interface Entry extends SlotUse {
  account: string;
  variable: string;
}

/**
 * The slot as the entry of an account that is none of `own`. A contract's balance is not one: whoever withdraws lowers it.
 */
export function anothersEntry(use: SlotUse, { paths }: Tracer, own: string[], world: World): Entry | undefined {
  if (!world.ledger.isHandle(use.word)) return undefined;
  const { variable, accounts: addresses } = paths.of(use);
  const account = addresses.find((address) => world.cast.isAccount(address));
  return account === undefined || addresses.some((address) => own.includes(address))
    ? undefined
    : { ...use, account, variable };
}

/**
 * Whether the sender chose the account that its last call dealt with, and not the contract: that call names it, or goes
 * by what an earlier one that names it has stored in the clear.
 */
export function isChosenIn(calls: Sent[], account: string, { ledger }: World): boolean {
  const { loads } = calls.at(-1)!.trace;
  const goesBy = ({ trace }: Sent): boolean =>
    loads.some((load) => trace.writes.has(load.key) && isAbout(account, load, trace) && !ledger.isHandle(load.word));
  return calls.some(
    (call) => call.transaction.input.includes(account.slice(2)) && (call === calls.at(-1) || goesBy(call)),
  );
}

/** Whether a slot holds an account's address, or is filed under it. */
export function isAbout(account: string, use: SlotUse, { paths }: Tracer): boolean {
  return digits(use.word).includes(account.slice(2)) || paths.of(use).accounts.includes(account);
}

/**
 * Whether the call went by a setting that the account made for itself, such as an offer or a request. A flag that its
 * entry needed anyway, such as that it has registered, is no consent.
 */
export function hasConsented({ account, key: own }: Entry, { call, trace }: Sent, { ledger }: World): boolean {
  const founder = ledger.founders.get(own);
  const isNeeded = (key: string): boolean =>
    founder !== undefined &&
    founder.entrance !== call!.entrance &&
    founder.trace.loads.some((load) => load.key === key);
  return trace.loads.some((load) => {
    const { key, word } = load;
    const author = ledger.authors.get(key);
    if (word === 0n || author?.from !== account || author.trace.operations.length > 0 || ledger.isHandle(word))
      return false;
    return trace.paths.of(load).accounts.includes(account) && !isNeeded(key);
  });
}
