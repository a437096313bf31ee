import { targetOf } from "../mocks/blocks/mined";
import { codeAt } from "../mocks/storage";
import { isSameAddress } from "../protocol/addresses";
import type { Act } from "../replay/acts";
import { State } from "../replay/evm/state";
import { implementationOf } from "../replay/proxies";
import { argumentsHolding, variableHolding } from "../replay/roles";
import { expressionFor, type Investigation, nameOf } from "./diagnosis";
import { placeOfAct, placeText, type Whereabouts } from "./provenance";

const OPENS_ALL = "That opens every value that this line stores.";

/**
 * The grant to write where `holder` stored a value, for `account` or with none for everyone.
 * @param acts All that was done with the handle, newest first.
 */
export async function adviseGrant(look: Investigation, holder: Act, acts: Act[], account?: string): Promise<string> {
  const { transaction, by } = holder;
  const place = await placeOfAct(look, holder);
  const call = `In ${placeText(place)}, call`;
  if (account === undefined) return `In ${placeText(place)}, or once it may be revealed, call FHE.allowPublic(value).`;
  const forwarded = await forwardedGrant(look, holder, acts, account);
  if (forwarded !== undefined) return forwarded;

  const { argument, variable } = await rolesOf(look, account, holder);
  const isContract = (await codeAt(look.provider, account)) !== "0x";
  const allow = (name: string): string => `FHE.allow(value, ${isContract ? `address(${name})` : name})`;
  if (isSameAddress(transaction.from, account)) {
    if (targetOf(transaction) === by)
      return `${call} FHE.allowSender(value)${variable ? `, or ${allow(variable)} if other callers are not to read it` : ""}.`;
    const through = (await nameOf(look, targetOf(transaction))).full;
    return `That account reached ${place.name} through ${through}, so msg.sender there is a contract. ${passUserOn(place)}`;
  }
  if (argument !== undefined && place.helper !== undefined)
    return `${call} FHE.allow(value, account) for its argument \`${argument}\`, by the name that ${place.helper} has for it on that line.`;
  if (argument !== undefined) return `${call} ${allow(argument)}.`;
  if (variable !== undefined) return `${call} ${allow(variable)}. ${OPENS_ALL}`;
  return `${call} FHE.allow(value, ${await expressionFor(look, account)}), with that account's address from an argument or a variable. ${OPENS_ALL}`;
}

/** The argument of the function, and the variable of the contract, that have the account's address. */
async function rolesOf({ provider, sources }: Investigation, account: string, { transaction, by }: Act) {
  const contract = sources.recognise(await codeAt(provider, await implementationOf(provider, by)))?.contract;
  const contracts = contract ? [contract] : [];
  const [argument] = targetOf(transaction) === by ? argumentsHolding(account, transaction, contracts, sources) : [];
  const variable = await variableHolding(account, by, contracts, new State(provider, "latest"), sources);
  return { argument: argument?.includes("#") ? undefined : argument, variable };
}

/** If the holder, called through another contract, granted that one: when it stored the value, or since. */
async function forwardedGrant(
  look: Investigation,
  holder: Act,
  acts: Act[],
  account: string,
): Promise<string | undefined> {
  for (const grant of acts.filter(({ kind, by }) => kind === "lasting" && by === holder.by)) {
    const { transaction } = grant;
    const entry = targetOf(transaction);
    if (entry === holder.by || Number(transaction.blockNumber) < Number(holder.transaction.blockNumber)) continue;
    const isSender = isSameAddress(transaction.from, account);
    // Under a relayer, a contract other than the one that it called may well be meant to have the value.
    const mayBeCaller = isSender ? grant.account !== holder.by : grant.account === entry;
    if (!mayBeCaller || (await codeAt(look.provider, grant.account!)) === "0x") continue;
    const place = await placeOfAct(look, grant);
    const who = isSender ? "That account" : transaction.from;
    const through = (await nameOf(look, grant.account!)).full;
    return `${who} reached ${place.name} through ${through}, so msg.sender there is that contract, which did get a grant. ${passUserOn(place)}`;
  }
  return undefined;
}

function passUserOn(place: Whereabouts): string {
  return `Pass the user's address on (with ERC-2771, it is _msgSender()), and in ${placeText(place)} call FHE.allow(value, user).`;
}
