import { audiencesOf, describeAudience, type Reader } from "../mocks/reading/readers";
import { secretWarning } from "../mocks/reading/refusals";
import type { Provider } from "../mocks/rpc";
import type { Act } from "../replay/acts";
import type { ProjectPaths } from "../sources/project-sources";
import { investigate, type Investigation, nameOf } from "./diagnosis";
import { adviseGrant } from "./advise-grant";
import { holdersIn, isCopiedFromOther, linesOf, otherOwnersOf } from "./holders";
import { historyOf, placeOfAct, placeText } from "./provenance";

const MOST_LINES = 5;
const MOST_READERS = 8;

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
  const shown = lines.slice(0, MOST_LINES);

  const items: string[] = [];
  let withheld = 0;
  for (const holder of shown) {
    const objection = await objectionTo(look, holder, acts, account);
    if (objection !== undefined) withheld++;
    const name = holder.variable?.name === undefined ? "a variable" : `\`${holder.variable.name}\``;
    const where = shown.length > 1 ? `${name} of ${(await nameOf(look, holder.by)).full}` : name;
    if (objection !== undefined)
      items.push(shown.length > 1 ? `${where}, ${objection}` : `It was put in ${where}, ${objection}`);
    else items.push((shown.length > 1 ? `${where}. ` : "") + (await adviseGrant(look, holder, acts, account)));
  }
  if (lines.length > shown.length) items.push(`and ${lines.length - shown.length} more lines.`);

  const mayBeSecret = withheld > 0 || readers.some(({ address }) => !holders.some(({ by }) => by === address));
  const others = readers.length > MOST_READERS ? ` and ${readers.length - MOST_READERS} more` : "";
  const audience = describeAudience({ isPublic: false, readers: readers.slice(0, MOST_READERS) });
  const grant = account === undefined ? "FHE.allowPublic(value)" : "FHE.allow(value, account)";
  const opening = [
    audience ? `It is ${audience}${others}.` : "Nobody may read it.",
    mayBeSecret && secretWarning(account),
    holders.length > 1 && `${holders.length} variables hold this handle, and we cannot tell which one was read.`,
    mayBeSecret && withheld < shown.length && "If a grant is missing:",
  ];
  const closing = [
    withheld === shown.length && `If this one value is to be read, call ${grant} where the contract decides that.`,
    account && !mayBeSecret && "If everyone is to read it, call FHE.allowPublic(value) instead.",
    gap && `${gap}, so there may be other variables and readers.`,
  ];
  const body = items.length > 1 ? items.map((item) => `- ${item}`) : items;
  const parts = [sentences(opening), ...body, sentences(closing)];
  return parts.filter(Boolean).join(items.length > 1 ? "\n" : " ");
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
