import { breakable } from "../../check/report/page/links";
import { type Markup, markup } from "../../check/report/page/markup";
import { toWord } from "../../protocol/handle";
import { type LoggedRead, MOST_READS } from "../chain/read-log";
import {
  accountName,
  adviceText,
  deployment,
  handleLink,
  note,
  type PageView,
  shortWord,
  shownOf,
  typedValue,
} from "./parts";

const SHOWN_AT_FIRST = 8;

const idOf = ({ id }: LoggedRead): string => `read-${id}`;

export function readsPart(view: PageView): Markup {
  const found = view.follower.reads.entries.filter((read) => isFound(view, read)).reverse();
  const current = found.filter(({ period }) => !period.isUndone);
  const shown = shownOf(view, current, idOf, SHOWN_AT_FIRST);
  const rows = (reads: LoggedRead[]): Markup[] => reads.map((read) => row(view, read));
  const folded = (id: string, text: string, reads: LoggedRead[]): Markup | false =>
    reads.length > 0 &&
    markup`<details class="card" id="${id}"><summary>${reads.length} ${text}</summary><ul class="list reads">${rows(reads)}</ul></details>`;
  const earlier = current.filter((read) => !shown.includes(read));
  const undone = found.filter(({ period }) => period.isUndone);
  const none = view.query.find ? "None matches." : "None yet. Each decryption that a client asks for shows here.";
  return markup`${shown.length === 0 ? note(none) : markup`<div class="card"><ul class="list reads"><li class="head"><span>When</span><span>Who</span><span>Variable</span><span>Answer</span></li>${rows(shown)}</ul></div>`}
${folded("earlier-reads", "earlier", earlier)}${folded("undone-reads", "undone by a revert or a reset", undone)}
${found.length > 0 && note(`The last ${MOST_READS} are kept.`)}`;
}

function isFound(view: PageView, read: LoggedRead): boolean {
  const { handle, reader = [], issuer = [], holders = [] } = read;
  const addresses = [reader, issuer, ...holders.flatMap(({ address, accounts }) => [address, ...accounts])].flat();
  return view.search.finds({ addresses, words: [handle] }, () => row(view, read));
}

function row(view: PageView, read: LoggedRead): Markup {
  const { handle, reader, issuer, at, refusal, isLagged, waitedMs, times, value, holders, reason, period } = read;
  const who =
    reader === undefined
      ? "No permit"
      : markup`${accountName(view, reader)}${issuer !== reader && markup`, with a permit from ${accountName(view, issuer!)}`}`;
  const [holder, ...others] = holders ?? [];
  const name = holder ? [holder.contract ?? [], holder.name].flat().join(".") : shortWord(toWord(handle));
  const isPassing = isLagged || /^(NotReady|ServiceUnavailable|TooManyRequests)$/.test(refusal);
  const label = refusal === "NotReady" ? "waiting" : isLagged ? "grant too new" : refusal;
  const answer =
    refusal === "" ? typedValue(handle, value) : markup`<span class="tag ${isPassing && "warn"}">${label}</span>`;
  const facts = [waitedMs !== undefined && `after ${(waitedMs / 1000).toFixed(1)} s`, times > 1 && `×${times}`];
  return markup`<li id="${idOf(read)}"><span class="quiet">${at.toTimeString().slice(0, 8)}</span><span>${who}</span>
<span>${handleLink(view, handle, markup`<code>${breakable(name)}</code>`)}${!period.isUndone && deployment(view, holder?.address)}${others.length > 0 && markup` <span class="quiet">and ${others.length} more with this handle</span>`}</span>
<span>${answer} <span class="quiet">${facts.filter(Boolean).join(" ")}</span></span>
${!period.isUndone && reason && markup`<p class="reason">${adviceText(view, reason)}</p>`}</li>\n`;
}
