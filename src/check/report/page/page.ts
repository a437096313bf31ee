import type { Progress } from "../../model/progress";
import type { Kind } from "../../model/results";
import { plural } from "../../model/words";
import { armsTried, isComplete, isKnown, type Report, testsShare, untriedArms } from "../report";
import { witnessText } from "../witness-text";
import { Anchors } from "./anchors";
import { findingCards, findingIndex } from "./findings";
import { breakable } from "./links";
import { listing } from "./listing";
import { gapList, goneList, ignoredList, notRunList, reviewList, selectList } from "./lists";
import { foldedIfLong, type Markup, markup } from "./markup";
import { ARROWHEADS, isWorthDrawing, picture } from "./picture";
import { STYLE } from "./style";
import { accessTable, costTable } from "./tables";

const SECTIONS = ["Findings", "Selects", "Access", "Cost", "Transactions", "Source"];
/** With more, each picture is folded. */
const OPEN_PICTURES = 3;
const A_SEARCH = "Exploring is a search and not a proof: it can miss a bug, and another --seed may find more.";

/** The report as one file, with no script and nothing to fetch. */
export function page(whole: Report, progress: Progress): string {
  const isShown = (name: string): boolean =>
    [...whole.findings, ...whole.toReview, ...whole.notRun, ...whole.ignored, ...whole.unusedComments].some(
      ({ file }) => file === name,
    );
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
    baseline,
    notDrawn,
    made,
  } = report;
  const anchors = new Anchors(report);
  const high = findings.filter(({ severity }) => severity === "high").length;
  const untried = selects.filter(untriedArms);
  const fresh = findings.filter((finding) => !isKnown(report, finding)).length;
  const testsAlone = made && markup`<p class="quiet">This counts the tests alone, and no made-up call.</p>`;
  const cards = kinds.map((kind, index) => {
    progress.report(`${index} of ${kinds.length} pictures drawn`);
    return kindCard(kind, index, kinds.length <= OPEN_PICTURES, anchors);
  });

  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="hardhat-cofhe">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>cofhe:check: ${plural(findings.length, "finding")}</title><style>${STYLE}</style></head>
<body>${ARROWHEADS}
<header><h1>cofhe:check</h1>
<p class="quiet run">${report.label}${report.isExplored && markup`<br>${A_SEARCH}`}</p><nav>
<a href="#findings" class="${fresh > 0 ? "bad" : findings.length === 0 && isComplete(report) ? "good" : "warn"}"><b>${findings.length}</b>${findings.length === 1 ? "finding" : "findings"}${high > 0 && `, ${high} high`}${baseline && `, ${fresh} new`}</a>
<a href="#${notRun.length > 0 ? "not-run" : "source"}" class="${notRun.length > 0 ? "warn" : "good"}"><b>${functions - notRun.length} of ${functions}</b>FHE functions run${testsShare(report)}</a>
<a href="#selects" class="${untried.length > 0 ? "warn" : "good"}"><b>${armsTried(selects)} of ${2 * selects.length}</b>select arms tried${made && " by tests"}</a>
<a href="#transactions"><b>${transactions.toLocaleString("en")}</b>FHE transactions</a>
${made && markup`<a href="#findings"><b>${made.count.toLocaleString("en")}</b>made-up calls${made.dropped > 0 && `, ${made.dropped} dropped`}</a>`}
${report.toReview.length > 0 && markup`<a href="#to-review" class="warn"><b>${report.toReview.length}</b>to review</a>`}
${notChecked.length > 0 && markup`<a href="#not-checked" class="warn"><b>${notChecked.length}</b>not checked</a>`}
${notExplored.length > 0 && markup`<a href="#not-explored" class="warn"><b>${notExplored.length}</b>not explored</a>`}
${report.warnings.length > 0 && markup`<a href="#warnings" class="warn"><b>${report.warnings.length}</b>${report.warnings.length === 1 ? "warning" : "warnings"}</a>`}
</nav>
<p class="sections">${SECTIONS.map((name) => markup`<a href="#${name.toLowerCase()}">${name}</a>`)}</p></header><main>
${!report.testsPassed && markup`<p><span class="tag">Some tests failed</span> What they would have sent next was not checked.</p>`}
${findings.length > 1 && markup`<h2 id="index">Worst first</h2>${findingIndex(report, anchors)}`}
${notRunList(report, anchors)}
<h2 id="findings">Findings</h2>
${findings.length === 0 && markup`<p class="quiet">${made?.count ? "None in the tests' transactions, and none in the made-up calls." : transactions === 0 ? "No FHE transaction was checked." : "None in the transactions that the tests sent."}</p>`}
${findingCards(report, anchors)}
${reviewList(report, anchors)}
${goneList(report)}
${ignoredList(report, anchors)}
${report.warnings.length > 0 && gapList("warnings", "Warnings", report.warnings, anchors)}
${gapList("not-checked", "Not checked", notChecked, anchors)}
${report.isExplored && gapList("not-explored", "Not explored", notExplored, anchors)}
<h2 id="selects">Selects with an untried arm</h2>
${testsAlone}${selectList(report, anchors)}
<h2 id="access">Access</h2>
${testsAlone}${accessTable(report.access)}
<h2 id="cost">Cost</h2>
${testsAlone}${costTable(report.costs)}
<h2 id="transactions">Transactions</h2>
<p class="quiet">One picture for each call and sequence of operations, with the values of the first transaction that ran it. A call with a single value has none.${made && " Those that --explore tried are witnesses, and the others are of the tests."}${notDrawn > 0 && ` ${plural(notDrawn, "transaction")} of further kinds had no picture drawn, and were checked all the same.`}</p>
<p class="legend"><span class="input">input</span><span class="earlier">from an earlier transaction</span><span class="chained">longest chain</span><span class="untaken">arm not taken</span><span class="found">finding</span>${report.isExplored && markup`<span class="changed">changed from the test</span>`}</p>
${foldedIfLong(cards, kinds.length, "picture")}
<h2 id="source">Source</h2>
${foldedIfLong(
  files.map((file) => listing(file, report, anchors)),
  files.length,
  "file",
)}
</main></body></html>
`.text;
}

function kindCard(
  { title, transactions, tests, operations, depth, nodes, witness }: Kind,
  index: number,
  isOpen: boolean,
  anchors: Anchors,
): Markup {
  const rules = new Set(nodes.flatMap(({ findings }) => findings.flatMap((key) => anchors.finding(key)?.rule ?? [])));
  const facts = [
    plural(operations, "operation"),
    `depth ${depth}`,
    witness ? "tried by --explore" : plural(transactions, "transaction"),
  ];
  const isFolded = nodes.some(({ count }) => count > 1);
  return markup`<details class="card" ${isOpen && "open"}><summary><b>${breakable(title)}</b>${[...rules].map((rule) => markup`<span class="tag">${rule}</span>`)}<span class="quiet">${facts.join(" · ")}</span></summary>
<div class="picture" id="${anchors.kind(index)}" tabindex="0">${picture(nodes, title, anchors)}</div>
<p class="quiet caption">${witness && `Drawn ${witnessText(witness).when}. `}${isFolded && "Folded: a node marked × stands for several, and shows the last one's value. "}${tests.length > 0 && `Test: ${tests[0]}`}</p></details>\n`;
}
