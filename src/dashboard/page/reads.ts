import { breakable } from "../../check/report/page/links";
import { type Markup, markup } from "../../check/report/page/markup";
import { toWord } from "../../protocol/handle";
import { type LoggedRead, MOST_READS } from "../chain/read-log";
import { accountName, capitalised, handleLink, note, type PageView, shortWord, typedValue } from "./parts";

const SHOWN_AT_FIRST = 8;

export function readsPart(view: PageView): Markup {
  const rows = view.follower.reads.entries
    .filter(view.search.read)
    .reverse()
    .map((read) => row(view, read));
  if (rows.length === 0)
    return note(view.query.find ? "None matches." : "None yet. Each decryption that a client asks for shows here.");
  const more = rows.splice(SHOWN_AT_FIRST);
  return markup`<div class="card"><ul class="list reads"><li class="head"><span>When</span><span>Who</span><span>Variable</span><span>Answer</span></li>${rows}</ul></div>
${more.length > 0 && markup`<details class="card" id="earlier-reads"><summary>${more.length} earlier</summary><ul class="list reads">${more}</ul></details>`}
${note(`The last ${MOST_READS} are kept.`)}`;
}

function row(view: PageView, read: LoggedRead): Markup {
  const { handle, reader, issuer, at, refusal, isLagged, waitedMs, times, outcome } = read;
  const who =
    reader === undefined
      ? "No permit"
      : markup`${accountName(view, reader)}${issuer !== reader && markup`, with a permit from ${accountName(view, issuer!)}`}`;
  const [holder, ...others] = outcome?.holders ?? [];
  const name = holder ? [holder.contract ?? [], holder.name].flat().join(".") : shortWord(toWord(handle));
  const isPassing = isLagged || /^(NotReady|ServiceUnavailable|TooManyRequests)$/.test(refusal);
  const label = refusal === "NotReady" ? "waiting" : isLagged ? "grant too new" : refusal;
  const answer =
    refusal === ""
      ? typedValue(handle, outcome?.value)
      : markup`<span class="tag ${isPassing && "warn"}">${label}</span>`;
  const facts = [waitedMs !== undefined && `after ${(waitedMs / 1000).toFixed(1)} s`, times > 1 && `×${times}`];
  return markup`<li><span class="quiet">${at.toTimeString().slice(0, 8)}</span><span>${who}</span>
<span>${handleLink(view, handle, markup`<code>${breakable(name)}</code>`)}${others.length > 0 && markup` <span class="quiet">and ${others.length} more with this handle</span>`}</span>
<span>${answer} <span class="quiet">${facts.filter(Boolean).join(" ")}</span></span>
${outcome?.reason && markup`<p class="reason">${capitalised(outcome.reason)}</p>`}</li>\n`;
}
