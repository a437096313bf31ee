import type { Finding } from "../../model/finding";
import type { Progress } from "../../model/progress";
import type { Kind, NotChecked } from "../../model/results";
import { plural } from "../../model/words";
import { armsTried, isComplete, notRunTitle, type Report, testsShare, untriedArms } from "../report";
import { functionOf, reviewText } from "../sorting";
import { witnessText } from "../witness-text";
import { Anchors } from "./anchors";
import { findingCard, findingIndex } from "./findings";
import { breakable, lineLink } from "./links";
import { armCounts, codeLine, listing } from "./listing";
import { type Markup, markup } from "./markup";
import { ARROWHEADS, isWorthDrawing, picture } from "./picture";
import { STYLE } from "./style";
import { accessTable, costTable } from "./tables";

const SECTIONS = ["Findings", "Selects", "Access", "Cost", "Transactions", "Source"];
const OPEN_PICTURES = 3;
/** A longer list would push the findings off the first screen. */
const SHOWN_NOT_RUN = 6;

/** The report as one file, with no script and nothing to fetch. */
export function page(whole: Report, progress: Progress): string {
  const isShown = (name: string): boolean =>
    [...whole.findings, ...whole.toReview, ...whole.notRun].some(({ file }) => file === name);
  const report = {
    ...whole,
    files: whole.files.filter(({ name, outline }) => outline.fheCalls.length > 0 || isShown(name)),
    kinds: whole.kinds.filter(({ nodes }) => isWorthDrawing(nodes)),
  };
  const {
    findings,
    selects,
    notChecked,
    notExplored,
    notRun,
    functions,
    kinds,
    files,
    transactions,
    ignored,
    notDrawn,
    made,
  } = report;
  const anchors = new Anchors(report);
  const high = findings.filter(({ severity }) => severity === "high").length;
  const untried = selects.filter(untriedArms);
  const link = (file: string, line: number): Markup => lineLink(file, line, anchors);
  const pictures = kinds.map((kind, index) => {
    progress.report(`${index} of ${kinds.length} pictures drawn`);
    return picture(kind.nodes, kind.title, anchors);
  });

  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="hardhat-cofhe">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>cofhe:check: ${plural(findings.length, "finding")}</title><style>${STYLE}</style></head>
<body>${ARROWHEADS}
<header><h1>cofhe:check</h1><nav>
<a href="#findings" class="${findings.length > 0 ? "bad" : isComplete(report) ? "good" : "warn"}"><b>${findings.length}</b>${findings.length === 1 ? "finding" : "findings"}${high > 0 && `, ${high} high`}</a>
<a href="#${notRun.length > 0 ? "not-run" : "source"}" class="${notRun.length > 0 ? "warn" : "good"}"><b>${functions - notRun.length} of ${functions}</b>FHE functions run${testsShare(report)}</a>
<a href="#selects" class="${untried.length > 0 ? "warn" : "good"}"><b>${armsTried(selects)} of ${2 * selects.length}</b>select arms tried</a>
<a href="#transactions"><b>${transactions.toLocaleString("en")}</b>FHE transactions</a>
${made && markup`<a href="#findings"><b>${made.count.toLocaleString("en")}</b>made-up calls${made.dropped > 0 && `, ${made.dropped} dropped`}</a>`}
${report.toReview.length > 0 && markup`<a href="#to-review" class="warn"><b>${report.toReview.length}</b>to review</a>`}
${notChecked.length > 0 && markup`<a href="#not-checked" class="warn"><b>${notChecked.length}</b>not checked</a>`}
${notExplored.length > 0 && markup`<a href="#not-explored" class="warn"><b>${notExplored.length}</b>not explored</a>`}
</nav>
<p class="sections">${SECTIONS.map((name) => markup`<a href="#${name.toLowerCase()}">${name}</a>`)}</p></header><main>
${!report.testsPassed && markup`<p><span class="tag">Some tests failed</span> What they would have sent next was not checked.</p>`}
${findings.length > 1 && markup`<h2 id="index">Worst first</h2>${findingIndex(report, anchors)}`}
${notRun.length > 0 && notRunList(report, anchors)}
<h2 id="findings">Findings</h2>
${findings.length === 0 && markup`<p class="quiet">${made?.count ? "None in the tests' transactions, and none in the made-up calls." : transactions === 0 ? "No FHE transaction was checked." : "None in the transactions that the tests sent."}</p>`}
${findings.map((finding) => findingCard(finding, report, anchors))}
${reviewList(report, anchors)}
${ignored.length > 0 && markup`<p class="quiet">${ignored.length} ignored by a comment.</p>`}
${gapList("not-checked", "Not checked", notChecked)}
${gapList("not-explored", "Not explored", notExplored)}
<h2 id="selects">Selects with an untried arm</h2>
${untried.length === 0 ? markup`<p class="quiet">None.</p>` : markup`<ul class="card rows">${untried.map((select) => markup`<li>${link(select.file, select.line)}${armCounts(select)}<code>${codeLine(select.source.trim())}</code></li>`)}</ul>`}
<h2 id="access">Access</h2>
${accessTable(report.access)}
<h2 id="cost">Cost</h2>
${costTable(report.costs)}
<h2 id="transactions">Transactions</h2>
<p class="quiet">One picture for each call and sequence of operations, with the values of the first transaction that ran it. A call with a single value has none.${notDrawn > 0 && ` ${plural(notDrawn, "transaction")} of further kinds had no picture drawn, and were checked all the same.`}</p>
<p class="legend"><span class="input">input</span><span class="earlier">from an earlier transaction</span><span class="chained">longest chain</span><span class="untaken">arm not taken</span><span class="found">finding</span>${report.isExplored && markup`<span class="changed">changed from the test</span>`}</p>
${kinds.map((kind, index) => kindCard(kind, index, pictures[index], anchors))}
<h2 id="source">Source</h2>
${files.map((file) => listing(file, report, anchors))}
</main></body></html>
`.text;
}

function notRunList(report: Report, anchors: Anchors): Markup {
  const { notRun } = report;
  const row = (place: Report["notRun"][number]): Markup =>
    markup`<li><b>${breakable(functionOf(place))}</b>${lineLink(place.file, place.line, anchors)}${place.reason && markup`<span class="quiet reason">${place.reason}</span>`}</li>`;
  const more = notRun.slice(SHOWN_NOT_RUN);
  return markup`<h2 id="not-run">${notRunTitle(report)}</h2>
<p class="quiet">No transaction that succeeded ran their FHE operations or grants, so nothing is known of them.</p>
<ul class="card rows">${notRun.slice(0, SHOWN_NOT_RUN).map(row)}</ul>
${more.length > 0 && markup`<details class="card"><summary>${more.length} more</summary><ul class="rows">${more.map(row)}</ul></details>`}`;
}

function reviewList({ toReview }: Report, anchors: Anchors): Markup | false {
  const row = (entry: Finding): Markup =>
    markup`<li><b>${breakable(functionOf(entry))}</b>${lineLink(entry.file, entry.line, anchors)}<span class="tag warn">${entry.rule}</span><span class="reason">${reviewText(entry)}</span></li>`;
  return (
    toReview.length > 0 &&
    markup`<h2 id="to-review">To review</h2>
<p class="quiet">Each is a bug unless you mean it. They fail a run only under <code>--fail-on review</code>.</p>
<ul class="card rows">${toReview.map(row)}</ul>`
  );
}

function gapList(id: string, title: string, entries: NotChecked[]): Markup | false {
  const rows = entries.map(
    ({ subject, reason, tests }) =>
      markup`<li><span><b>${subject}</b>: ${reason}.</span>${tests.length > 0 && markup`<span class="quiet">${tests[0]}</span>`}</li>`,
  );
  return entries.length > 0 && markup`<h2 id="${id}">${title}</h2><ul class="card rows">${rows}</ul>`;
}

function kindCard(
  { title, transactions, tests, operations, depth, nodes, witness }: Kind,
  index: number,
  drawn: Markup,
  anchors: Anchors,
): Markup {
  const rules = new Set(nodes.flatMap(({ findings }) => findings.flatMap((key) => anchors.finding(key)?.rule ?? [])));
  const facts = [
    plural(operations, "operation"),
    `depth ${depth}`,
    witness ? "tried by --explore" : plural(transactions, "transaction"),
  ];
  const isFolded = nodes.some(({ count }) => count > 1);
  return markup`<details class="card" ${(rules.size > 0 || index < OPEN_PICTURES) && "open"}><summary><b>${breakable(title)}</b>${[...rules].map((rule) => markup`<span class="tag">${rule}</span>`)}<span class="quiet">${facts.join(" · ")}</span></summary>
<div class="picture" id="${anchors.kind(index)}" tabindex="0">${drawn}</div>
<p class="quiet caption">${witness && `Drawn ${witnessText(witness).when}. `}${isFolded && "Folded: a node marked × stands for several, and shows the last one's value. "}${tests.length > 0 && `Test: ${tests[0]}`}</p></details>\n`;
}
