import { readAddress } from "../../protocol/plaintext";

/** What the page's address asks for. */
export interface PageQuery {
  /** A handle, a transaction's hash, an address, or part of a name. */
  find: string;
  /** In lower case. */
  account?: string;
  /** How many of the newest transactions to pass over. */
  skip: number;
  /** Whether Values lists every contract and variable. */
  all: boolean;
  /** The ids of the entries that are being read, which newer ones must not push off the page. Its script sends them. */
  keep: string[];
}

const LONGEST_SEARCH = 200;

export function readQuery(given: URLSearchParams): PageQuery {
  return {
    find: (given.get("find") ?? "").trim().slice(0, LONGEST_SEARCH),
    account: readAddress(given.get("account") ?? undefined)?.toLowerCase(),
    skip: Math.max(0, parseInt(given.get("skip") ?? "") || 0),
    all: given.has("all"),
    keep: given.getAll("keep"),
  };
}

export function linkTo({ find, account, skip, all }: Partial<PageQuery>): string {
  const fields = Object.entries({ find, account, skip, all }).filter(([, value]) => value);
  return `/?${new URLSearchParams(fields.map(([key, value]): [string, string] => [key, String(value)]))}`;
}
