import type { Recording } from "../../replay/recording/recording";

/**
 * The handles that outlive the transaction, with how. One that only the contract may use, and that it notes nowhere,
 * does not.
 */
export function keptValues({ stores, grants, isInEvent }: Recording): Map<bigint, string> {
  const fates = new Map(stores.map(({ handle }) => [handle, "stored"]));
  for (const { kind, handle, account, place } of grants) {
    if (kind === "transient" || fates.has(handle)) continue;
    if (account !== place.address) fates.set(handle, kind === "lasting" ? "granted to an account" : "made public");
    else if (isInEvent(handle)) fates.set(handle, "emitted");
  }
  return fates;
}
