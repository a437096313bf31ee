import type { Location } from "../../../sources/source-file";
import type { NotChecked } from "../../model/results";
import { plural } from "../../model/words";
import { unusedText } from "../absence";
import { notRunTitle, type Report, untriedArms } from "../report";
import { functionOf, reviewText } from "../sorting";
import type { Anchors } from "./anchors";
import { baselineTag } from "./findings";
import { breakable, lineLink, withLinks } from "./links";
import { armCounts, codeLine } from "./listing";
import { type Markup, markup } from "./markup";

const SHOWN_ROWS = 6;

/** A long list shows its beginning, and has the rest folded. */
function rows(items: Markup[]): Markup {
  if (items.length === 0) return markup`<p class="quiet">None.</p>`;
  const all = items.map((item) => markup`<li>${item}</li>`);
  const more = all.slice(SHOWN_ROWS);
  return markup`<ul class="card rows">${all.slice(0, SHOWN_ROWS)}</ul>
${more.length > 0 && markup`<details class="card"><summary>${more.length} more</summary><ul class="rows">${more}</ul></details>`}`;
}

/** Nothing for an empty list. */
function section(id: string, title: string, about: string | Markup, items: Markup[]): Markup | false {
  return items.length > 0 && markup`<h2 id="${id}">${title}</h2><p class="quiet">${about}</p>${rows(items)}`;
}

function named(place: Location, anchors: Anchors): Markup {
  return markup`<b>${breakable(functionOf(place))}</b>${lineLink(place.file, place.line, anchors)}`;
}

export function notRunList(report: Report, anchors: Anchors): Markup | false {
  const items = report.notRun.map(
    (place) =>
      markup`${named(place, anchors)}${place.reason && markup`<span class="quiet reason">${place.reason}</span>`}`,
  );
  const about = "No transaction that succeeded ran their FHE operations or grants, so nothing is known of them.";
  return section("not-run", notRunTitle(report), about, items);
}

export function reviewList(report: Report, anchors: Anchors): Markup | false {
  const items = report.toReview.map(
    (entry) =>
      markup`${named(entry, anchors)}<span class="tag warn">${entry.rule}</span>${baselineTag(entry, report)}<span class="reason">${reviewText(entry)}</span>`,
  );
  const about = markup`Each is a bug unless you mean it. They fail a run only under <code>--fail-on review</code>.`;
  return section("to-review", "To review", about, items);
}

export function goneList({ baseline }: Report): Markup | false {
  const items = (baseline?.gone ?? []).map(
    (entry) =>
      markup`<b>${breakable(entry.function)}</b><span class="place">${entry.file}</span><span class="tag good">${entry.rule}</span><code>${entry.code}</code>`,
  );
  const about = markup`${baseline?.file} has these, and <code>--update-baseline</code> drops them.`;
  return section("gone", "No longer found", about, items);
}

export function ignoredList({ ignored, unusedComments }: Report, anchors: Anchors): Markup | false {
  const items = [
    ...unusedComments.map(
      (comment) =>
        markup`${lineLink(comment.file, comment.line, anchors)}<span class="tag warn">unused</span><span class="reason">${unusedText(comment)}</span>`,
    ),
    ...ignored.map(
      (each) =>
        markup`${named(each, anchors)}<span class="tag known">${each.rule}</span><span class="reason">${each.ignoredBy.reason}</span>`,
    ),
  ];
  return section("ignored", "Ignored", `Comments silence ${plural(ignored.length, "finding")}.`, items);
}

export function gapList(id: string, title: string, entries: NotChecked[], anchors: Anchors): Markup {
  const items = entries.map(
    ({ subject, reason, tests }) =>
      markup`<span><b>${withLinks(subject, anchors)}</b>: ${withLinks(reason, anchors)}.</span>${tests.length > 0 && markup`<span class="quiet">${tests[0]}</span>`}`,
  );
  return markup`<h2 id="${id}">${title}</h2>${rows(items)}`;
}

export function selectList({ selects }: Report, anchors: Anchors): Markup {
  return rows(
    selects
      .filter(untriedArms)
      .map(
        (select) =>
          markup`${lineLink(select.file, select.line, anchors)}${armCounts(select)}<code>${codeLine(select.source.trim())}</code>`,
      ),
  );
}
