import { audiencesOf, describeAudience, type Reader } from "../mocks/reading/readers";
import { secretWarning } from "../mocks/reading/refusals";
import type { Provider } from "../mocks/rpc";
import { isSameAddress } from "../protocol/addresses";
import type { Act } from "../replay/acts";
import type { ProjectPaths } from "../sources/project-sources";
import { investigate, type Investigation, nameOf } from "./diagnosis";
import { adviseGrant } from "./advise-grant";
import { holdersIn, isCopiedFromOther, linesOf, otherOwnersOf } from "./holders";
import { historyOf, placeOfAct, placeText } from "./provenance";

const MOST_LINES = 5;
const MOST_READERS = 8;

/** What is said of one line that stored the handle: the grant to write there, or why not to. */
interface Item {
  holder: Act;
  text: string;
  isGrant: boolean;
}

/**
 * Says who may read a value, and on which line it was left without the grant that `account` needs, or that makes it
 * public. A read names only a handle, so this speaks of each variable that holds it.
 */
export async function adviseReader(
  project: ProjectPaths,
  provider: Provider,
  handle: bigint,
  account?: string,
): Promise<string | undefined> {
  const look = investigate(project, provider);
  const { acts, gap } = await historyOf(look, handle);
  const holders = await holdersIn(provider, acts);
  if (holders.length === 0) return undefined;
  const readers = await readersOf(look, handle, acts);
  const lines = linesOf(holders, account);

  const items: Item[] = [];
  for (const holder of lines.slice(0, MOST_LINES)) {
    const objection = await objectionTo(look, holder, acts, account);
    const text = objection ?? (await adviseGrant(look, holder, acts, account));
    items.push({ holder, text, isGrant: objection === undefined });
  }

  const hasGrant = items.some(({ isGrant }) => isGrant);
  const hasOtherReader = readers.some(({ address }) => !holders.some(({ by }) => by === address));
  const isOwnEntry = holders.every(({ variable }) => variable?.accounts.some((key) => isSameAddress(key, account)));
  const mayBeSecret = items.some(({ isGrant }) => !isGrant) || (hasOtherReader && !isOwnEntry);
  const grant = account === undefined ? "FHE.allowPublic(value)" : "FHE.allow(value, account)";
  const opening = sentences([
    readersText(readers),
    mayBeSecret && secretWarning(account),
    holders.length > 1 && `${holders.length} variables hold this handle, and we cannot tell which one was read.`,
    mayBeSecret && hasGrant && "If a grant is missing:",
  ]);
  const closing = sentences([
    !hasGrant && `If this one value is to be read, call ${grant} where the contract decides that.`,
    account && !mayBeSecret && !isOwnEntry && "If everyone is to read it, call FHE.allowPublic(value) instead.",
    gap && `${gap}, so there may be other variables and readers.`,
  ]);
  if (items.length > 1) return [opening, ...(await listOf(look, items, lines.length)), closing].join("\n").trimEnd();
  const [{ holder, text, isGrant }] = items;
  return sentences([opening, isGrant ? text : `It was put in ${variableText(holder)}, ${text}`, closing]);
}

async function listOf(look: Investigation, items: Item[], count: number): Promise<string[]> {
  const rows: string[] = [];
  for (const { holder, text, isGrant } of items)
    rows.push(`- ${variableText(holder)} of ${(await nameOf(look, holder.by)).full}${isGrant ? "." : ","} ${text}`);
  return count > items.length ? [...rows, `- and ${count - items.length} more lines.`] : rows;
}

function variableText({ variable }: Act): string {
  return variable?.name === undefined ? "a variable" : `\`${variable.name}\``;
}

function readersText(readers: Reader[]): string {
  const audience = describeAudience({ isPublic: false, readers: readers.slice(0, MOST_READERS) });
  if (audience === undefined) return "Nobody may read it.";
  return `It is ${audience}${readers.length > MOST_READERS ? ` and ${readers.length - MOST_READERS} more` : ""}.`;
}

/** Why a grant on the line that stored it would give away more than this value, if that is known. */
async function objectionTo(
  look: Investigation,
  holder: Act,
  acts: Act[],
  account?: string,
): Promise<string | undefined> {
  const owners: string[] = [];
  for (const owner of otherOwnersOf(holder, account)) owners.push((await nameOf(look, owner)).full);
  const stored = `stored in ${placeText(await placeOfAct(look, holder))}`;
  const refusal = "Do not grant it on that line, which would open";
  if (owners.length > 0)
    return `the entry of ${owners.join(" and ")}, ${stored}. ${refusal} every entry that it stores.`;
  if (!isCopiedFromOther(holder, acts, account)) return undefined;
  return `${stored} and copied later. ${refusal} the values that are never copied too.`;
}

async function readersOf({ provider, names }: Investigation, handle: bigint, acts: Act[]): Promise<Reader[]> {
  const grantees = acts.flatMap(({ kind, account }) => (kind === "lasting" ? account! : [])).reverse();
  const audiences = await audiencesOf(provider, [handle], [], {
    granteesIn: async () => grantees,
    nameOf: async (address) => (await names.behind(address))?.name,
  });
  return audiences.get(handle)!.readers;
}

function sentences(texts: Array<string | false | undefined>): string {
  return texts.filter(Boolean).join(" ");
}
