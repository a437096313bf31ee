import { unknownHandleAdvice } from "../mocks/reading/plaintexts";
import { isFheType } from "../protocol/fhe-types";
import { abbreviate, typeIdOf } from "../protocol/handle";
import { solidityName } from "../protocol/operations";
import { describeHandle } from "../protocol/plaintext";
import { type Diagnosis, type Incident, nameOf } from "./diagnosis";
import { placeOf } from "./places";
import { findProvenance } from "./provenance";

/** For ACLNotAllowed and SenderNotAllowed: why the caller has no access to the handle. */
export async function diagnoseAccess(incident: Incident): Promise<Diagnosis> {
  const { provider, error, failure } = incident;
  const { handle, value, madeHere } = failure;
  const user = await nameOf(incident, failure.caller);
  const attempt = `${user.full} tried to ${error.name === "SenderNotAllowed" ? "grant access to" : "use"}`;

  if (handle === 0n) {
    return {
      cause: `${attempt} the zero handle: an encrypted variable that was never initialised.`,
      fix: "Assign it first, for example with FHE.asEuint32(0), or guard the call with FHE.isInitialized(value).",
    };
  }
  if (!isFheType(typeIdOf(handle)) || (value === undefined && madeHere === undefined)) {
    const { cause, fix } = await unknownHandleAdvice(provider, handle);
    return { handle: abbreviate(handle), cause: `${attempt} a handle with no history here. ${cause}`, fix };
  }

  const passedBy = async (holder: string): Promise<Omit<Diagnosis, "handle">> => ({
    cause: `${attempt} a value that was passed to it without FHE.allowTransient or FHE.allow.`,
    fix:
      `In ${holder}, call FHE.allowTransient(value, ${failure.caller}) before passing the value, ` +
      `or FHE.allow(value, ${failure.caller}) for access that lasts.`,
  });
  const described = describeHandle(handle, value);
  if (madeHere !== undefined) {
    const maker = (await nameOf(incident, madeHere.maker)).short;
    const how = `made by ${solidityName(madeHere.operation, handle)} in ${maker}, in this transaction`;
    return { handle: `${described}, ${how}`, ...(await passedBy(maker)) };
  }

  const provenance = await findProvenance(incident, handle, failure.caller);
  if (provenance === undefined) {
    return {
      handle: `${described}, an input or a value from before a fork`,
      cause: `${attempt} a value that it holds no grant for.`,
      fix:
        `If ${user.short} stored the value, call FHE.allowThis(value) there. If it was passed in, call ` +
        `FHE.allow(value, ${failure.caller}) in the contract that holds it. An input needs FHE.asEuint32(input) or the like first.`,
    };
  }

  const { operation, transaction, maker, hadAccess } = provenance;
  const made = await placeOf(incident, transaction, maker, handle, ["made"]);
  const when = `transaction ${transaction.hash} (block ${Number(transaction.blockNumber)})`;
  const origin = `${described}, made by ${solidityName(operation, handle)} in ${made.name}, ${when}`;
  if (!hadAccess) return { handle: origin, ...(await passedBy((await nameOf(incident, maker)).short)) };
  const stored = await placeOf(incident, transaction, failure.caller, handle);
  return {
    handle: origin,
    cause: `${attempt} a value that it stored without FHE.allowThis, so its access ended with that transaction.`,
    fix: `In ${stored.name}, call FHE.allowThis(value) on the value that you store.`,
    at: stored.at,
  };
}
