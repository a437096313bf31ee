import { targetOf } from "../mocks/blocks/mined";
import { callMock } from "../mocks/calls";
import type { Provider } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { isSameAddress } from "../protocol/addresses";
import { State } from "../replay/evm/state";
import { implementationOf } from "../replay/proxies";
import { argumentsHolding, variableHolding } from "../replay/roles";
import type { ProjectPaths } from "../sources/project-sources";
import { expressionFor, investigate, type Investigation, nameOf } from "./diagnosis";
import { type Making, makingsOf, placeOf, recentTransactions, type Whereabouts } from "./provenance";

/** Says in which function a value was left without the grant that `account` needs, or that makes it public. */
export async function adviseReader(
  project: ProjectPaths,
  provider: Provider,
  handle: bigint,
  account?: string,
): Promise<string | undefined> {
  const look = investigate(project, provider);
  const making: Making | undefined = (await makingsOf(look, handle).next()).value;
  if (making?.maker === undefined) return undefined;
  const { transaction, acts, maker } = making;
  const holder = acts.findLast(({ kind }) => kind === "stored")?.by ?? maker;
  const place = await placeOf(look, making, holder);

  if (account === undefined) return `In ${whole(place)}, or once it may be revealed, call FHE.allowPublic(value).`;
  const forwarded = await forwardedGrant(look, making, holder, handle, account);
  if (forwarded !== undefined) return forwarded;
  if (!isSameAddress(transaction.from, account))
    return `In ${whole(place)}, call ${await grantTo(look, account, making, holder, place)}.`;
  if (targetOf(transaction) === holder) return `In ${whole(place)}, call FHE.allowSender(value).`;
  const through = (await nameOf(look, targetOf(transaction))).full;
  return `That account reached ${place.name} through ${through}, so msg.sender there is a contract. ${passUserOn(place)}`;
}

/** The grant, with the account named by its part: an argument of the function, or a variable of the contract. */
async function grantTo(
  look: Investigation,
  account: string,
  { transaction }: Making,
  holder: string,
  { helper }: Whereabouts,
): Promise<string> {
  const { provider, sources } = look;
  const contract = sources.recognise(await codeAt(provider, await implementationOf(provider, holder)))?.contract;
  const contracts = contract ? [contract] : [];
  const [argument] = targetOf(transaction) === holder ? argumentsHolding(account, transaction, contracts, sources) : [];
  const role = argument?.includes("#") ? undefined : argument;
  if (role !== undefined && helper !== undefined)
    return `FHE.allow(value, account) for its argument \`${role}\`, by the name that ${helper} has for it on that line`;
  const named = role ?? (await variableHolding(account, holder, contracts, new State(provider, "latest"), sources));
  const isContract = (await codeAt(provider, account)) !== "0x";
  if (named !== undefined) return `FHE.allow(value, ${isContract ? `address(${named})` : named})`;
  return `FHE.allow(value, ${await expressionFor(look, account)}), with that account's address from an argument or a variable`;
}

/** If the holder, called through another contract, granted that one: at the value's making or since. */
async function forwardedGrant(
  look: Investigation,
  making: Making,
  holder: string,
  handle: bigint,
  account: string,
): Promise<string | undefined> {
  for await (const { transaction, acts } of sinceMaking(look, making, holder, handle)) {
    const isSender = isSameAddress(transaction.from, account);
    for (const grant of acts.filter(({ kind, by }) => kind === "lasting" && by === holder)) {
      // Under a relayer, a contract other than the one that it called may well be meant to have the value.
      const mayBeCaller = isSender ? grant.account !== holder : grant.account === targetOf(transaction);
      if (!mayBeCaller || (await codeAt(look.provider, grant.account!)) === "0x") continue;
      const place = await placeOf(look, { transaction, acts: [grant] }, holder);
      const [who, through] = [isSender ? "That account" : transaction.from, (await nameOf(look, grant.account!)).full];
      return `${who} reached ${place.name} through ${through}, so msg.sender there is that contract, which did get a grant. ${passUserOn(place)}`;
    }
  }
  return undefined;
}

/** The making and each later transaction that came through another contract, if that one has a grant. */
async function* sinceMaking(look: Investigation, making: Making, holder: string, handle: bigint) {
  const { hash, blockNumber } = making.transaction;
  if (targetOf(making.transaction) !== holder) yield making;
  for await (const transaction of recentTransactions(look)) {
    if (transaction.hash === hash || Number(transaction.blockNumber) < Number(blockNumber)) return;
    const entry = targetOf(transaction);
    if (entry !== holder && (await callMock(look.provider, "ACL", "persistAllowed", handle, entry))[0])
      yield { transaction, acts: await (await look.replays()).actsOn(handle, transaction) };
  }
}

function whole({ name, at }: Whereabouts): string {
  return at === undefined ? name : `${name} (${at})`;
}

function passUserOn(place: Whereabouts): string {
  return `Pass the user's address on (with ERC-2771, it is _msgSender()), and in ${whole(place)} call FHE.allow(value, user).`;
}
