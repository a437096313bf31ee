import { getAddress } from "ethers";
import { encrypterOf } from "../mocks/reading/encrypters";
import type { Provider } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { isMadeFor } from "../protocol/input-handle";
import { delegateIn } from "./evm/delegations";

export interface Senders {
  /** Who encrypted it, and then whom for. */
  senders: string[];
  /** Set if nothing tells who encrypted it, so that the sender of its transaction stands in. */
  isAssumed?: boolean;
}

/**
 * Whose input this is. Its handle has only a hash of the account that it was made for, so candidates are tried.
 * @param verifiedFor The account that a contract named. It is that one, unless the check of signatures is off.
 */
export async function sendersOf(
  provider: Provider,
  { handle, verifiedFor, from }: { handle: bigint; verifiedFor?: string; from?: string },
  { chainId, accounts }: { chainId: number; accounts: string[] },
): Promise<Senders> {
  const list = (...all: Array<string | undefined>) => [
    ...new Set(all.flatMap((each) => (each ? getAddress(each) : []))),
  ];
  const owner =
    [verifiedFor, from, ...accounts].find((address) => address && isMadeFor(handle, { address, chainId })) ??
    verifiedFor;
  const encrypter = await encrypterOf(provider, handle);
  if (encrypter !== undefined) return { senders: list(encrypter, owner) };
  // A contract, such as a wallet or a router, encrypts nothing itself.
  const code = owner && (await codeAt(provider, owner));
  if (code === "0x" || (code && delegateIn(code))) return { senders: list(owner) };
  return { senders: list(from, owner), isAssumed: true };
}
