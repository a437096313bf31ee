import { digits } from "../../../../replay/evm/hashing";
import type { SlotUse, Tracer } from "./tracer";
import type { World } from "./world";

/** A slot under a mapping's key that is an account, and the handle that it holds. */
export interface Entry extends SlotUse {
  account: string;
  variable: string;
}

/**
 * The slot as the entry of an account that is none of `own`. A contract's balance is not one: whoever withdraws lowers it.
 */
export function anothersEntry(use: SlotUse, { paths }: Tracer, own: string[], world: World): Entry | undefined {
  if (!world.state.isHandle(use.word)) return undefined;
  const { variable, accounts: addresses } = paths.of(use);
  const account = addresses.find((address) => world.actors.has(address));
  return account === undefined || addresses.some((address) => own.includes(address))
    ? undefined
    : { ...use, account, variable };
}

/** Whether a slot holds an account's address, or is filed under it. */
export function isAbout(account: string, use: SlotUse, { paths }: Tracer): boolean {
  return digits(use.word).includes(account.slice(2)) || paths.of(use).accounts.includes(account);
}
