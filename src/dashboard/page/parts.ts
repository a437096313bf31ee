import { getAddress } from "ethers";
import { valueText } from "../../check/model/words";
import { type Markup, markup } from "../../check/report/page/markup";
import { isFheType } from "../../protocol/fhe-types";
import { toWord, typeIdOf } from "../../protocol/handle";
import { shortAddress } from "../../protocol/short-address";
import { typeNameOf } from "../../replay/recording/recording";
import type { Follower } from "../chain/follower";
import type { Secret } from "../chain/variables";
import { linkTo, type PageQuery } from "./query";
import type { Search } from "./search";

/** What each part of the page is made from. */
export interface PageView {
  follower: Follower;
  query: PageQuery;
  search: Search;
}

const MOST_READERS = 6;

export function shortWord(word: string): string {
  return `${word.slice(0, 10)}…${word.slice(-6)}`;
}

/** Its name, and its address too where the name is not that. */
export function accountText({ follower }: PageView, address: string): string {
  const name = follower.accounts.nameOf(address);
  return name.endsWith(shortAddress(address)) ? name : `${name} ${shortAddress(address)}`;
}

export function accountName({ follower }: PageView, address: string): Markup {
  return markup`<span class="account" title="${getAddress(address)}">${follower.accounts.nameOf(address)}</span>`;
}

export function handleLink({ query }: PageView, handle: bigint, content: Markup | string): Markup {
  return markup`<a href="${linkTo({ find: toWord(handle), account: query.account })}" title="${toWord(handle)}">${content}</a>`;
}

export function typedValue(handle: bigint, value?: bigint): Markup {
  const isHandle = isFheType(typeIdOf(handle));
  return markup`<span class="plain"><b>${isHandle ? valueText(handle, value) : value?.toString()}</b> <span class="quiet">${isHandle && typeNameOf(handle)}</span></span>`;
}

export function mayRead(account: string, { isPublic, readers }: Secret): boolean {
  return isPublic || readers.includes(account);
}

export function readerList(view: PageView, { isPublic, readers }: Secret): Markup {
  if (isPublic) return markup`<span class="tag warn">everyone</span>`;
  if (readers.length === 0) return markup`<span class="tag">nobody</span>`;
  const names = readers.map(
    (reader, index) => markup`${index > 0 && index !== MOST_READERS && ", "}${accountName(view, reader)}`,
  );
  const more = names.splice(MOST_READERS);
  return markup`${names}${more.length > 0 && markup` <details class="more"><summary>and ${more.length} more</summary>${more}</details>`}`;
}

/** Which deployment is meant, where a contract's name does not tell. */
export function deployment(view: PageView, address?: string): Markup | undefined {
  if (address === undefined || !view.follower.accounts.hasNamesake(address)) return undefined;
  return markup` <span class="quiet account" title="${getAddress(address)}">at ${shortAddress(address)}</span>`;
}

/** A reason or advice, with the node's accounts by the names that they have on the page. */
export function adviceText({ follower: { accounts } }: PageView, text: string): string {
  const named = (address: string): string =>
    accounts.own.includes(address.toLowerCase()) ? accounts.nameOf(address.toLowerCase()) : address;
  return capitalised(text.replace(/(?<!")\b0x[0-9a-f]{40}\b/gi, named));
}

/** The entries from `start` that fit in a list, and any other that is being read. */
export function shownOf<Entry>(
  { query }: PageView,
  entries: Entry[],
  idOf: (entry: Entry) => string,
  most: number,
  start = 0,
): Entry[] {
  return entries.filter((entry, index) => (index >= start && index < start + most) || query.keep.includes(idOf(entry)));
}

export function note(text: string | Markup): Markup {
  return markup`<p class="quiet">${text}</p>`;
}

export function capitalised(text: string): string {
  return text.replace(/^(?!e(bool|uint|address))[a-z]/, (letter) => letter.toUpperCase());
}
