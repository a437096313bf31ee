import { getAddress } from "ethers";
import { callMock } from "../mocks/calls";
import type { AccessAdviser } from "../mocks/refusals";
import { codeAt } from "../mocks/storage";
import { isSameAddress, ZERO_ADDRESS } from "../protocol/addresses";
import { type Inquiry, nameOf } from "./diagnosis";
import { placeOf } from "./places";
import { findProvenance } from "./provenance";
import { entryOf, type MinedTransaction } from "./replay";

/** Says in which function a value was left without the grant that a reader needs. It never throws. */
export function readerAdviser(inquiry: Inquiry): AccessAdviser {
  // The refusal matters more than a fault in explaining it.
  return (handle, account) => advise(inquiry, handle, account).catch(() => undefined);
}

async function advise(inquiry: Inquiry, handle: bigint, account?: string): Promise<string | undefined> {
  const provenance = await findProvenance(inquiry.provider, handle, ZERO_ADDRESS);
  if (provenance === undefined) return undefined;
  const { transaction, maker } = provenance;
  const acts = (await inquiry.names.actsOf(transaction.hash)).filter((act) => act.handle === handle);
  const holder = getAddress(acts.findLast(({ kind }) => kind === "stored")?.by ?? maker);
  const { name, at } = await placeOf(inquiry, transaction, holder, handle);
  const place = at === undefined ? name : `${name} (${at})`;

  if (account === undefined) return `In ${place}, or once it may be revealed, call FHE.allowPublic(value).`;
  if (!isSameAddress(transaction.from, account)) return `In ${place}, call FHE.allow(value, ${account}).`;
  if (entryOf(transaction) === holder)
    return `In ${place}, call FHE.allowSender(value), or FHE.allow(value, ${account}).`;

  const grantees = acts.flatMap((act) => act.account ?? []);
  const router = await grantedRouter(inquiry, transaction, handle, holder, grantees);
  const through = (await nameOf(inquiry, router ?? entryOf(transaction)!)).full;
  return (
    `That account reached ${name} through ${through}, so msg.sender there is ${router ? "that contract, which did get a grant" : "a contract"}. ` +
    `Pass the user's address on, and in ${place} call FHE.allow(value, user).`
  );
}

async function grantedRouter(
  { provider }: Inquiry,
  transaction: MinedTransaction,
  handle: bigint,
  holder: string,
  grantees: string[],
): Promise<string | undefined> {
  for (const address of [entryOf(transaction)!, ...grantees].map((candidate) => getAddress(candidate))) {
    if (address === holder || (await codeAt(provider, address)) === "0x") continue;
    if ((await callMock(provider, "ACL", "persistAllowed", handle, address))[0]) return address;
  }
  return undefined;
}
