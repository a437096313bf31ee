import { getAddress } from "ethers";
import { callMock } from "../mocks/calls";
import type { AccessAdviser } from "../mocks/reading/refusals";
import { codeAt } from "../mocks/storage";
import { isSameAddress, ZERO_ADDRESS } from "../protocol/addresses";
import { type Act, type Inquiry, nameOf } from "./diagnosis";
import { type Place, placeOf } from "./places";
import { findProvenance } from "./provenance";
import { recentTransactions } from "./recent-transactions";
import { entryOf, type MinedTransaction } from "./replay";

/** Says in which function a value was left without the grant that a reader needs. It never throws. */
export function readerAdviser(inquiry: Inquiry): AccessAdviser {
  // The refusal matters more than a fault in explaining it.
  return (handle, account) => advise(inquiry, handle, account).catch(() => undefined);
}

async function advise(inquiry: Inquiry, handle: bigint, account?: string): Promise<string | undefined> {
  const provenance = await findProvenance(inquiry, handle, ZERO_ADDRESS);
  if (provenance === undefined) return undefined;
  const { transaction, maker } = provenance;
  const acts = await actsOn(inquiry, transaction, handle);
  const holder = getAddress(acts.findLast(({ kind }) => kind === "stored")?.by ?? maker);
  const place = await placeOf(inquiry, transaction, holder, handle);

  if (account === undefined) return `In ${whole(place)}, or once it may be revealed, call FHE.allowPublic(value).`;
  const forwarded = await forwardedGrant(inquiry, transaction, holder, handle, account);
  if (forwarded !== undefined) return forwarded;
  if (!isSameAddress(transaction.from, account)) return `In ${whole(place)}, call FHE.allow(value, ${account}).`;
  if (entryOf(transaction) === holder)
    return `In ${whole(place)}, call FHE.allowSender(value), or FHE.allow(value, ${account}).`;
  const through = (await nameOf(inquiry, entryOf(transaction)!)).full;
  return `That account reached ${place.name} through ${through}, so msg.sender there is a contract. ${passUserOn(place)}`;
}

/** If the holder, called through another contract, granted that one: at the value's making or since. */
async function forwardedGrant(
  inquiry: Inquiry,
  making: MinedTransaction,
  holder: string,
  handle: bigint,
  account: string,
): Promise<string | undefined> {
  for await (const transaction of sinceMaking(inquiry, making, holder, handle)) {
    const grants = (await actsOn(inquiry, transaction, handle)).filter((act) => act.by === holder && act.account);
    const isSender = isSameAddress(transaction.from, account);
    for (const { account: grantee, location } of grants) {
      // Under a relayer, a contract other than the one that it called may well be meant to have the value.
      const mayBeCaller = isSender ? grantee !== holder : grantee === entryOf(transaction);
      if (!mayBeCaller || (await codeAt(inquiry.provider, grantee!)) === "0x") continue;
      const place = await placeOf(inquiry, transaction, holder, handle, ["granted"]);
      const line = location ? { ...place, at: `${location.file}:${location.line}` } : place;
      const who = isSender ? "That account" : transaction.from;
      const through = (await nameOf(inquiry, grantee!)).full;
      const advice = passUserOn(line);
      return `${who} reached ${place.name} through ${through}, so msg.sender there is that contract, which did get a grant. ${advice}`;
    }
  }
  return undefined;
}

/** The making and each later transaction that came through another contract, if that one has a grant. */
async function* sinceMaking(
  { provider }: Inquiry,
  making: MinedTransaction,
  holder: string,
  handle: bigint,
): AsyncGenerator<MinedTransaction> {
  if (entryOf(making) !== holder) yield making;
  for await (const transaction of recentTransactions(provider)) {
    if (transaction.hash === making.hash || Number(transaction.blockNumber) < Number(making.blockNumber)) return;
    const entry = entryOf(transaction)!;
    if (entry !== holder && (await callMock(provider, "ACL", "persistAllowed", handle, entry))[0]) yield transaction;
  }
}

async function actsOn({ names }: Inquiry, { hash }: MinedTransaction, handle: bigint): Promise<Act[]> {
  return (await names.actsOf(hash)).filter((act) => act.handle === handle);
}

function whole({ name, at }: Place): string {
  return at === undefined ? name : `${name} (${at})`;
}

function passUserOn(place: Place): string {
  return `Pass the user's address on (with ERC-2771, it is _msgSender()), and in ${whole(place)} call FHE.allow(value, user).`;
}
