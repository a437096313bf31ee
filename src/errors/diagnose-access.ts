import { targetOf } from "../mocks/blocks/mined";
import { unknownHandleAdvice } from "../mocks/reading/plaintexts";
import { isFheType } from "../protocol/fhe-types";
import { abbreviate, typeIdOf } from "../protocol/handle";
import { solidityName } from "../protocol/operations";
import { describeHandle } from "../protocol/plaintext";
import { type Diagnosis, expressionFor, type Incident, nameOf } from "./diagnosis";
import { type Making, makingsOf, placeOf } from "./provenance";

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

  const receiver = await expressionFor(incident, failure.caller);
  const passedBy = (holder: string): Diagnosis => ({
    cause: `${attempt} a value that was passed to it without FHE.allowTransient or FHE.allow.`,
    fix:
      `In ${holder}, call FHE.allowTransient(value, ${receiver}) before passing the value, ` +
      `or FHE.allow(value, ${receiver}) for access that lasts.`,
  });
  const described = describeHandle(handle, value);
  if (madeHere !== undefined) {
    const maker = (await nameOf(incident, madeHere.maker)).short;
    const how = `made by ${solidityName(madeHere.operation, handle)} in ${maker}, in this transaction`;
    return { handle: `${described}, ${how}`, ...passedBy(maker) };
  }

  // A transaction in which the caller had access comes first, because that is where it could have kept it.
  const hadAccess = ({ maker, acts }: Making): boolean =>
    maker === failure.caller || acts.some(({ kind, account }) => kind === "transient" && account === failure.caller);
  let making: Making | undefined;
  for await (const each of makingsOf(incident, handle)) {
    if (making === undefined || hadAccess(each)) making = each;
    if (hadAccess(each)) break;
  }
  const origin = `${described}, ${making ? await describeMaking(incident, making) : "an input or a value from before a fork"}`;
  if (making?.maker === undefined) {
    return {
      handle: origin,
      cause: `${attempt} a value that it holds no grant for.`,
      fix:
        `If ${user.short} stored the value, call FHE.allowThis(value) there. If it was passed in, call ` +
        `FHE.allow(value, ${receiver}) in the contract that holds it. An input needs FHE.asEuint32(input) or the like first.`,
    };
  }

  if (!hadAccess(making)) return { handle: origin, ...passedBy((await nameOf(incident, making.maker)).short) };
  const stored = await placeOf(incident, making, failure.caller);
  return {
    handle: origin,
    cause: `${attempt} a value that it stored without FHE.allowThis, so its access ended with that transaction.`,
    fix: `In ${stored.name}, call FHE.allowThis(value) on the value that you store.`,
    at: stored.at,
  };
}

async function describeMaking(incident: Incident, making: Making): Promise<string> {
  const { operation, transaction, maker = targetOf(transaction) } = making;
  const { name } = await placeOf(incident, making, maker, ["made", "input"]);
  const when = `transaction ${transaction.hash} (block ${Number(transaction.blockNumber)})`;
  return `made by ${solidityName(operation, incident.failure.handle)} in ${name}, ${when}`;
}
