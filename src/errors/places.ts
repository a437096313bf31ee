import { isSameAddress } from "../protocol/addresses";
import { type Act, type Inquiry, nameOf } from "./diagnosis";
import { implementationOf } from "./proxies";
import { entryOf, type MinedTransaction } from "./replay";

export interface Place {
  /** `Tally.increment`, or as much of that as is known. */
  name: string;
  /** `contracts/Tally.sol:12` */
  at?: string;
}

/** Where a contract dealt with a handle in a transaction: where it stored it, or else made it, or else granted it. */
export async function placeOf(
  inquiry: Inquiry,
  transaction: MinedTransaction,
  contract: string,
  handle: bigint,
  order: Array<Act["kind"]> = ["stored", "made", "granted"],
): Promise<Place> {
  const acts = (await inquiry.names.actsOf(transaction.hash)).filter(
    (act) => act.handle === handle && isSameAddress(act.by, contract),
  );
  const location = order.map((kind) => acts.find((act) => act.kind === kind)?.location).find(Boolean);
  const at = location && `${location.file}:${location.line}`;

  const { short } = await nameOf(inquiry, contract);
  if (entryOf(transaction) === contract) {
    if (!transaction.to) return { name: `the constructor of ${short}`, at };
    const code = await implementationOf(inquiry.provider, contract);
    const called = await inquiry.names.functionCalled(code, transaction.input);
    if (called !== undefined) return { name: `${short}.${called}`, at };
  }
  // Another contract called it, or it stands behind a proxy of no standard kind.
  if (!location?.contract) return { name: short, at };
  return { name: location.function ? `${location.contract}.${location.function}` : location.contract, at };
}
