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
  return name === shortAddress(address) ? name : `${name} ${shortAddress(address)}`;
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
  const names = readers
    .slice(0, MOST_READERS)
    .map((reader, index) => markup`${index > 0 && ", "}${accountName(view, reader)}`);
  return markup`${names}${readers.length > MOST_READERS && ` and ${readers.length - MOST_READERS} more`}`;
}

export function note(text: string | Markup): Markup {
  return markup`<p class="quiet">${text}</p>`;
}

export function capitalised(text: string): string {
  return text.replace(/^(?!e(bool|uint|address))[a-z]/, (letter) => letter.toUpperCase());
}
