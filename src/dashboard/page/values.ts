import { getAddress } from "ethers";
import { breakable } from "../../check/report/page/links";
import { type Markup, markup } from "../../check/report/page/markup";
import { toWord } from "../../protocol/handle";
import { groupBy } from "../../protocol/lists";
import { shortAddress } from "../../protocol/short-address";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { type KeptVariable, MOST_VARIABLES } from "../chain/variables";
import { accountName, accountText, handleLink, mayRead, note, type PageView, readerList, typedValue } from "./parts";
import { linkTo } from "./query";

const SHOWN_CONTRACTS = 12;
const SHOWN_OF_A_CONTRACT = 30;

export function valuesPart(view: PageView): Markup {
  const { variables } = view.follower;
  const byContract = groupBy(variables.all().filter(view.search.variable), ({ address }) => address);
  const more = byContract.size - SHOWN_CONTRACTS;
  const none = view.query.find ? "None matches." : "None yet. A variable shows here once a transaction has written it.";
  return markup`${byContract.size === 0 && note(none)}${[...byContract.values()].slice(0, SHOWN_CONTRACTS).map((own) => contractCard(view, own))}
${more > 0 && note(`${more} more contracts were written to earlier. Find one by its name or address.`)}
${variables.dropped > 0 && note(`Only the ${MOST_VARIABLES.toLocaleString("en")} variables that were written last are kept.`)}`;
}

function contractCard(view: PageView, own: KeptVariable[]): Markup {
  const [{ address, contract }] = own;
  const shown = own.slice(0, SHOWN_OF_A_CONTRACT).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const more = own.length - shown.length;
  const byHandle = groupBy(own, ({ handle }) => handle);
  const twinOf = (variable: KeptVariable): KeptVariable | undefined =>
    byHandle.get(variable.handle)!.find((other) => other !== variable);
  const notes = [
    contract === undefined && "This project has no source for its code, so its variables have no names.",
    more > 0 && `${more.toLocaleString("en")} more were written earlier. Find one by its name, or by an address in it.`,
  ].filter(Boolean);
  return markup`<div class="card"><h3>${contract ?? "A contract"} <code class="quiet" title="${getAddress(address)}">${shortAddress(address)}</code></h3>
<ul class="list values"><li class="head"><span>Variable</span><span>Value</span><span>Who may read it</span></li>
${shown.map((variable) => row(view, variable, twinOf(variable)))}</ul>
${notes.length > 0 && markup`<p class="quiet caption">${notes.join(" ")}</p>`}</div>`;
}

/** That an account cannot read another's entry is most often meant. */
function isAnothers({ accounts }: KeptVariable, account: string): boolean {
  return accounts.length > 0 && !accounts.includes(account);
}

/** @param twin Another variable with the same handle, which explains a reader that the source does not grant this one. */
function row(view: PageView, variable: KeptVariable, twin?: KeptVariable): Markup {
  const [{ name, handle, accounts, address }, { account }] = [variable, view.query];
  const secret = view.follower.variables.secretOf(handle);
  const isClosed = account !== undefined && secret !== undefined && !mayRead(account, secret);
  const keys = accounts.map((key) => view.follower.accounts.nameOf(key)).filter((key) => !key.startsWith("0x"));
  const who = account && view.follower.accounts.nameOf(account);
  const verdict = isClosed
    ? markup` <a class="tag ${isAnothers(variable, account) && "muted"}" href="${linkTo({ find: toWord(handle), account })}">not ${who}: why?</a>`
    : account && secret && markup` <span class="tag good">${who} may</span>`;
  const isStranded = secret !== undefined && !mayRead(address, secret);
  return markup`<li class="${isClosed && "closed"}"><span>${handleLink(view, handle, markup`<code>${breakable(name)}</code>`)} <span class="quiet account">${keys.join(", ")}</span></span>
${typedValue(handle, secret?.value)}
<span class="readers">${secret && readerList(view, secret)}${verdict}${isStranded && markup` <span class="tag warn">its contract may not use it</span>`}${twin && markup` <span class="quiet">(one handle with ${breakable(twin.name)})</span>`}</span></li>\n`;
}

/** For a search that is a handle: what the chain knows of it now, whether or not a variable holds it. */
export async function handleCard(view: PageView): Promise<Markup | undefined> {
  const [{ variables, reads }, { account }, handle] = [view.follower, view.query, view.search.word];
  if (handle === undefined || !mayBeHandle(handle)) return undefined;
  const holders = variables.holdersOf(handle);
  const secret = await variables.lookUp(handle, [holders.map(({ address }) => address), account ?? []].flat());
  // A transaction's hash may look like a handle.
  if (secret.value === undefined && holders.length === 0) return undefined;

  const isClosed = account !== undefined && !mayRead(account, secret);
  const advice =
    isClosed &&
    ((await reads.advise(handle, getAddress(account))) ??
      "The contract that holds it must call FHE.allow(value, account).");
  const places = holders.slice(0, 3).map(({ contract, name }) => (contract ? `${contract}.${name}` : name));
  const isHeld = holders[0]?.handle === handle && variables.all().includes(holders[0]);
  return markup`<div class="card"><h3>Handle <code class="quiet">${toWord(handle)}</code></h3><dl>
<dt>Value</dt><dd>${typedValue(handle, secret.value)}</dd>
${places.length > 0 && markup`<dt>${isHeld ? "In" : "Was in"}</dt><dd><code>${places.join(", ")}</code>${holders.length > 3 && ` and ${holders.length - 3} more`}</dd>`}
<dt>Readers</dt><dd>${readerList(view, secret)}</dd>
${account && markup`<dt>${accountName(view, account)}</dt><dd><span class="tag ${!isClosed && "good"}">${isClosed ? "may not read" : "may read"}</span></dd>`}
${advice && markup`<dt>If it should</dt><dd>${holders.length > 0 && holders.every((each) => isAnothers(each, account)) && "This is another account's entry, so the grant may give away a secret. "}${advice}</dd>`}
</dl></div>`;
}

/** The node's own accounts, and any other that has asked for a value or may read one of the latest. */
export function accountOptions(view: PageView): Markup {
  const { accounts, reads, variables } = view.follower;
  const latest = variables.all().slice(0, SHOWN_OF_A_CONTRACT);
  const others = [
    view.query.account ?? [],
    ...reads.entries.map(({ reader }) => reader ?? []),
    ...latest.map(({ handle }) => variables.secretOf(handle)?.readers ?? []),
  ].flat();
  const option = (address: string): Markup =>
    markup`<option value="${address}" ${address === view.query.account && "selected"}>${accountText(view, address)}</option>`;
  return markup`<option value="">an account…</option>${[...new Set([...accounts.own, ...others.sort()])].map(option)}`;
}
