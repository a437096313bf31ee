import { shortAddress } from "../../protocol/short-address";

/** An account that has no part in the contracts: it has deployed nothing, and no other account's call names it. */
export const STRANGER = `0x${"57a9".repeat(10)}`;
/** Another address of the stranger's. */
export const ACCOMPLICE = `0x${"acc0".repeat(10)}`;

export function isStrangers(address?: string): boolean {
  return address === STRANGER || address === ACCOMPLICE;
}

/** By address: what tests in Solidity call their accounts. Each thread has its own copy. */
export const labels = new Map<string, string>();

/** `0xf39F…2266`, its label, or what the account is if it is the checker's own. */
export function accountText(address: string): string {
  if (address === STRANGER) return "a stranger";
  return address === ACCOMPLICE
    ? "another address of the stranger's"
    : (labels.get(address.toLowerCase()) ?? shortAddress(address));
}
