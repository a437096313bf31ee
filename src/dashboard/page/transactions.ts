import { plural } from "../../check/model/words";
import { Anchors } from "../../check/report/page/anchors";
import { findingCard } from "../../check/report/page/findings";
import { breakable } from "../../check/report/page/links";
import { type Markup, markup } from "../../check/report/page/markup";
import { picture } from "../../check/report/page/picture";
import type { Report } from "../../check/report/report";
import { type LoggedTransaction, MOST_TRANSACTIONS } from "../chain/transaction-log";
import { accountName, capitalised, deployment, note, type PageView, shownOf } from "./parts";
import { linkTo } from "./query";

const SHOWN = 15;

const idOf = ({ id }: LoggedTransaction): string => `transaction-${id}`;

/** Laying a picture out is the dear part of the page. */
const bodies = new WeakMap<LoggedTransaction, Markup>();

/** The page has a report for each transaction, and none of their listings. */
class TransactionAnchors extends Anchors {
  constructor(
    report: Report,
    private readonly id: number,
  ) {
    super(report);
  }

  override finding(key: string): ReturnType<Anchors["finding"]> {
    const found = super.finding(key);
    return found && { ...found, id: `transaction-${this.id}-${found.id}` };
  }

  override line(): undefined {
    return undefined;
  }
}

export function transactionsPart(view: PageView): Markup {
  const { query, follower } = view;
  const all = follower.transactions.entries.filter((entry) => isFound(view, entry)).reverse();
  const shown = shownOf(view, all, idOf, SHOWN, query.skip);
  const turn = (text: string, skip: number): Markup =>
    markup`<a href="${linkTo({ ...query, skip })}#transactions">${text}</a> `;
  const newer = query.skip > 0 && turn("Newer", Math.max(0, query.skip - SHOWN));
  const older = query.skip + SHOWN < all.length && turn("Older", query.skip + SHOWN);
  return markup`${all.length === 0 && note(query.find ? "None matches." : "None yet.")}${shown.map((entry, index) => card(view, entry, index === 0))}
${note(markup`${newer}${older}The last ${MOST_TRANSACTIONS} are kept.`)}`;
}

function isFound(view: PageView, entry: LoggedTransaction): boolean {
  const { from = [], to = [], hash, mentions, revert } = entry;
  const inRevert = revert?.toLowerCase().match(/\b0x[0-9a-f]{40}\b/g) ?? [];
  const addresses = [from, to, mentions.addresses, inRevert].flat();
  const words = [hash ? BigInt(hash) : [], mentions.words].flat();
  return view.search.finds({ addresses, words }, () => card(view, entry, false));
}

function card(view: PageView, entry: LoggedTransaction, isOpen: boolean): Markup {
  const { title, from, to, hash, block, revert, gap, report } = entry;
  const rules = new Set(report?.findings.map(({ rule }) => rule));
  const operations = report?.kinds[0]?.operations;
  const facts = [hash ? `block ${block}` : "not mined", operations && plural(operations, "operation")].filter(Boolean);
  if (!bodies.has(entry)) bodies.set(entry, bodyOf(entry));
  return markup`<details class="card transaction" id="${idOf(entry)}" ${isOpen && "open"}><summary><b>${breakable(title)}</b>${deployment(view, to)}${revert !== undefined && markup`<span class="tag">reverted</span>`}${gap && markup`<span class="tag warn">not checked</span>`}${[...rules].map((rule) => markup`<span class="tag">${rule}</span>`)}<span class="quiet">${from && markup`${accountName(view, from)} · `}${facts.join(" · ")}</span></summary>
${bodies.get(entry)}</details>\n`;
}

function bodyOf({ id, hash, revert, gap, report }: LoggedTransaction): Markup {
  const anchors = report && new TransactionAnchors(report, id);
  const kind = report?.kinds[0];
  const notes = [
    gap && `${capitalised(gap)}.`,
    ...(report?.notChecked.map(({ subject, reason }) => `${subject} is not checked: ${reason}.`) ?? []),
    !report && !gap && revert === undefined && "It touched no encrypted value.",
    kind?.nodes.some(({ count }) => count > 1) && "A node marked × stands for several, and shows the last one's value.",
    hash === undefined && "It reverted while its gas was being estimated, so it is in no block.",
  ].filter(Boolean);
  // The findings get no close-ups, as the whole picture is right below them.
  return markup`${revert !== undefined && markup`<pre class="revert">${revert.trim()}</pre>`}
${report?.findings.map((finding) => findingCard(finding, { ...report, kinds: [] }, anchors!))}
${kind && markup`<div class="picture" tabindex="0">${picture(kind.nodes, kind.title, anchors!)}</div>`}
<p class="quiet caption">${notes.join(" ")} ${hash && markup`<code>${hash}</code>`}</p>`;
}
