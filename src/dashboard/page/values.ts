import { getAddress } from "ethers";
import { breakable } from "../../check/report/page/links";
import { type Markup, markup } from "../../check/report/page/markup";
import { toWord } from "../../protocol/handle";
import { groupBy } from "../../protocol/lists";
import { shortAddress } from "../../protocol/short-address";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { type KeptVariable, MOST_VARIABLES } from "../chain/variables";
import {
  accountName,
  accountText,
  adviceText,
  deployment,
  handleLink,
  mayRead,
  note,
  type PageView,
  readerList,
  shownOf,
  typedValue,
} from "./parts";
import { linkTo } from "./query";

const SHOWN_CONTRACTS = 12;
const SHOWN_OF_A_CONTRACT = 30;
const BY_NAME = new Intl.Collator("en", { numeric: true });

const idOf = ({ address, slot, name }: KeptVariable): string => `variable-${address}-${slot?.toString(16) ?? name}`;
const cardIdOf = ([{ address }]: KeptVariable[]): string => `contract-${address}`;

export function valuesPart(view: PageView): Markup {
  const { variables } = view.follower;
  const found = variables.all().filter((variable) => isFound(view, variable));
  const contracts = [...groupBy(found, ({ address }) => address).values()];
  const shown = view.query.all ? contracts : shownOf(view, contracts, cardIdOf, SHOWN_CONTRACTS);
  const more = contracts.length - shown.length;
  const none = view.query.find ? "None matches." : "None yet. A variable shows here once a transaction has written it.";
  return markup`${found.length === 0 && note(none)}${shown.map((own) => contractCard(view, own))}
${more > 0 && note(markup`${more} more were written to earlier. ${showAll(view, "values")}`)}
${variables.dropped > 0 && note(`Only the ${MOST_VARIABLES.toLocaleString("en")} variables that were written last are kept.`)}`;
}

function isFound(view: PageView, variable: KeptVariable): boolean {
  const { handle, name, contract, address, accounts } = variable;
  const secret = view.follower.variables.secretOf(handle);
  const addresses = [address, ...accounts, ...(secret?.readers ?? [])];
  // With an account chosen, every row would print its name.
  const wholeRow = (): Markup => row({ ...view, query: { ...view.query, account: undefined } }, variable);
  // Drawing 5,000 rows takes a second, and `addresses` has the accounts that they name.
  const draw = (): Markup =>
    markup`${contract}.${name} ${view.search.isReference ? typedValue(handle, secret?.value) : wholeRow()}`;
  return view.search.finds({ addresses, words: [handle] }, draw);
}

function showAll({ query }: PageView, id: string): Markup {
  return markup`<a href="${linkTo({ ...query, all: true })}#${id}">Show all</a>`;
}

function contractCard(view: PageView, own: KeptVariable[]): Markup {
  const [{ address, contract }] = own;
  const latest = view.query.all ? own : shownOf(view, own, idOf, SHOWN_OF_A_CONTRACT);
  const shown = latest.toSorted((a, b) => BY_NAME.compare(a.name, b.name));
  const more = own.length - shown.length;
  const byHandle = groupBy(own, ({ handle }) => handle);
  const twinOf = (variable: KeptVariable): KeptVariable | undefined =>
    byHandle.get(variable.handle)!.find((other) => other !== variable);
  const notes = [
    contract === undefined && "This project has no source for its code, so its variables have no names. ",
    more > 0 && markup`${more.toLocaleString("en")} more were written earlier. ${showAll(view, cardIdOf(own))}`,
  ].filter(Boolean);
  return markup`<div class="card" id="${cardIdOf(own)}"><h3>${contract ?? "A contract"} <code class="quiet" title="${getAddress(address)}">${shortAddress(address)}</code></h3>
<ul class="list values"><li class="head"><span>Variable</span><span>Value</span><span>Who may read it</span></li>
${shown.map((variable) => row(view, variable, twinOf(variable)))}</ul>
${notes.length > 0 && markup`<p class="quiet caption">${notes}</p>`}</div>`;
}

/** That an account cannot read another's entry is most often meant. */
function isAnothers({ accounts }: KeptVariable, account: string): boolean {
  return accounts.length > 0 && !accounts.includes(account);
}

/** @param twin Another variable with the same handle, which explains a reader that the source does not grant this one. */
function row(view: PageView, variable: KeptVariable, twin?: KeptVariable): Markup {
  const { name, handle, accounts, address } = variable;
  const { account } = view.query;
  const secret = view.follower.variables.secretOf(handle);
  const isClosed = account !== undefined && secret !== undefined && !mayRead(account, secret);
  const keys = accounts.map((key) => view.follower.accounts.nameOf(key)).filter((key) => !key.startsWith("0x"));
  const who = account && view.follower.accounts.nameOf(account);
  const verdict = isClosed
    ? markup` <a class="tag ${isAnothers(variable, account) && "muted"}" href="${linkTo({ find: toWord(handle), account })}">not ${who}: why?</a>`
    : account && secret && markup` <span class="tag good">${who} may</span>`;
  const isStranded = secret !== undefined && !mayRead(address, secret);
  return markup`<li id="${idOf(variable)}" class="${isClosed && "closed"}"><span>${handleLink(view, handle, markup`<code>${breakable(name)}</code>`)} <span class="quiet account">${keys.join(", ")}</span></span>
${typedValue(handle, secret?.value)}
<span class="readers">${secret && readerList(view, secret)}${verdict}${isStranded && markup` <span class="tag warn">its contract may not use it</span>`}${twin && markup` <span class="quiet">(one handle with ${breakable(twin.name)})</span>`}</span></li>\n`;
}

/** For a search that is a handle: what the chain knows of it now, whether or not a variable holds it. */
export async function handleCard(view: PageView): Promise<Markup | undefined> {
  const { variables, reads } = view.follower;
  const { account } = view.query;
  const handle = view.search.word;
  if (handle === undefined || !mayBeHandle(handle)) return undefined;
  const holders = variables.holdersOf(handle);
  const secret = await variables.lookUp(handle, [holders.map(({ address }) => address), account ?? []].flat());
  // A transaction's hash may look like a handle.
  if (secret.value === undefined && holders.length === 0) return undefined;

  const isClosed = account !== undefined && !mayRead(account, secret);
  const advice = isClosed && (await reads.advise(handle, getAddress(account)));
  const places = holders
    .slice(0, 3)
    .map(
      ({ contract, name, address }, index) =>
        markup`${index > 0 && ", "}<code>${contract && `${contract}.`}${name}</code>${deployment(view, address)}`,
    );
  const isHeld = holders[0]?.handle === handle && variables.all().includes(holders[0]);
  return markup`<div class="card"><h3>Handle <code class="quiet">${toWord(handle)}</code></h3><dl>
<dt>Value</dt><dd>${typedValue(handle, secret.value)}</dd>
${places.length > 0 && markup`<dt>${isHeld ? "In" : "Was in"}</dt><dd>${places}${holders.length > 3 && ` and ${holders.length - 3} more, under Values`}</dd>`}
<dt>Readers</dt><dd>${readerList(view, secret)}</dd>
${account && markup`<dt>${accountName(view, account)}</dt><dd><span class="tag ${!isClosed && "good"}">${isClosed ? "may not read" : "may read"}</span></dd>`}
${advice && markup`<dt>Why</dt><dd class="advice">${adviceText(view, advice)}</dd>`}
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
