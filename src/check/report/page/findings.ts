import type { Finding, WrittenTest } from "../../model/finding";
import { ruleOf } from "../../model/rule";
import { RULES } from "../../rules";
import { firstWithNote, isKnown, type Report } from "../report";
import { functionOf } from "../sorting";
import { witnessText } from "../witness-text";
import type { Anchors } from "./anchors";
import { closeUp } from "./close-up";
import { breakable, lineLink } from "./links";
import { codeLine } from "./listing";
import { type Markup, markup, withCode } from "./markup";
import { isWorthDrawing, picture } from "./picture";

const CONTEXT_LINES = 2;
const OPEN_CARDS = 3;

const severityTag = ({ severity }: Finding): Markup => markup`<span class="severity ${severity}">${severity}</span>`;

/** A line for each finding. Those of one cause have no rule between them. */
export function findingIndex(report: Report, anchors: Anchors): Markup {
  const row = (finding: Finding): Markup => {
    const { id, number } = anchors.finding(finding.key)!;
    return markup`<a href="#${id}"><span class="number">${number}</span>${severityTag(finding)}<span><b>${breakable(functionOf(finding))}</b> ${baselineTag(finding, report)}</span><span>${ruleOf(finding, RULES).consequence}</span><code>${finding.rule}</code><code>${finding.file.split("/").at(-1)}:${finding.line}</code></a>`;
  };
  return markup`<ol class="card index">${report.groups.map((group) => markup`<li>${group.map(row)}</li>`)}</ol>`;
}

export function baselineTag(finding: Finding, report: Report): Markup | undefined {
  if (report.baseline === undefined) return undefined;
  if (isKnown(report, finding)) return markup`<span class="tag known">known</span>`;
  const was = report.baseline.was.get(finding.key);
  return markup`<span class="tag">new${was && `, was ${was}`}</span>`;
}

/** All but the first few new ones are folded. A browser unfolds one for a link to something inside it. */
export function findingCards(report: Report, anchors: Anchors): Markup[] {
  const { findings } = report;
  const open = findings.filter((finding) => !isKnown(report, finding)).slice(0, OPEN_CARDS);
  return findings.map((finding, index) => {
    const { id, number } = anchors.finding(finding.key)!;
    const next = findings.at(index + 1);
    const links =
      findings.length > 1 &&
      markup`<p class="caption turns"><a href="#index">Index</a>${next && markup`<a href="#${anchors.finding(next.key)!.id}">Next: ${breakable(functionOf(next))}</a>`}</p>`;
    return markup`<details class="card finding" ${open.includes(finding) && "open"}><summary><h3><span class="number">${number}</span>${heading(finding, report, anchors)}</h3></summary>
${body(finding, report, anchors, id)}${links}</details>\n`;
  });
}

/** For one that stands alone. */
export function findingCard(finding: Finding, report: Report, anchors: Anchors): Markup {
  return markup`<article class="card finding" id="${anchors.finding(finding.key)!.id}"><h3>${heading(finding, report, anchors)}</h3>${body(finding, report, anchors)}</article>\n`;
}

function heading(finding: Finding, report: Report, anchors: Anchors): Markup {
  const { rule, file, line } = finding;
  return markup`${severityTag(finding)}<span class="tag">${rule}</span><b>${breakable(functionOf(finding))}</b>${baselineTag(finding, report)}${lineLink(file, line, anchors)}`;
}

function severityReason({ severity, lowBecause, grounds }: Finding): string {
  if (severity === "high") return "any account can bring it about, and it moves value or gives away a secret";
  if (lowBecause !== undefined) return lowBecause;
  return grounds.isHarmful
    ? "it moves value or gives away a secret, but it was not shown that any account can bring it about"
    : "it was not seen to move value or to give away a secret";
}

/** Nothing where the message has said it. A check goes before what it guards, and a grant after its store. */
function placeOf({ message, fix }: Finding): string | undefined {
  if (message.includes("line below")) return undefined;
  return `${fix.startsWith("require(") ? "before" : "after"} this statement`;
}

/** The page holds the test itself, as it is often sent on alone. */
function reproOf(test: WrittenTest): Markup {
  if ("whyNot" in test) return markup`none, as ${test.whyNot}`;
  return markup`<details><summary><code>${breakable(test.file)}</code></summary><pre>${test.text}</pre></details>`;
}

function body(finding: Finding, { findings, files, kinds }: Report, anchors: Anchors, id?: string): Markup {
  const { rule, file, line, message, fix, note, witness, tests, severity, key } = finding;
  const { when, steps } = witness ? witnessText(witness) : {};
  const source = files.find(({ name }) => name === file);
  const first = source === undefined ? line : Math.max(1, line - CONTEXT_LINES);
  const texts = source?.text.split("\n").slice(first - 1, line + CONTEXT_LINES) ?? [finding.source];
  const indent = Math.min(...texts.filter((text) => text.trim() !== "").map((text) => text.search(/\S/)));
  const lines = texts.map(
    (text, index) =>
      markup`<div class="line ${first + index === line && "found"}"><span>${first + index}</span><code>${codeLine(text.slice(indent).trimEnd())}</code></div>`,
  );
  const pictures = kinds.filter(({ nodes }) => nodes.some((node) => node.findings.includes(key)));
  const kind = pictures.find((each) => each.witness !== undefined) ?? pictures.at(0);
  const near = kind ? closeUp(kind.nodes, key) : [];
  const noted = firstWithNote(finding, findings);
  const noteText = noted
    ? markup`As for <a href="#${anchors.finding(noted.key)!.id}">${noted.file}:${noted.line}</a>`
    : note && withCode(note);
  const shownBy =
    tests.length > 1
      ? markup`<details><summary>${tests[0]}, and ${tests.length - 1} more</summary><ul>${tests.slice(1).map((test) => markup`<li>${test}</li>`)}</ul></details>`
      : tests[0];
  const place = placeOf(finding);
  return markup`<div class="body" ${id && markup`id="${id}"`}><div><div class="code"><div>${lines}</div></div>
<p>${withCode(message)}</p>
<dl>${fix && markup`<dt>Write</dt><dd><code class="fix">${fix}</code>${place && ` ${place}`}</dd>`}
${when && markup`<dt>When</dt><dd>${when}${steps && markup`<ol class="steps">${steps.map((step) => markup`<li>${step}</li>`)}</ol>`}</dd>`}
${noteText && markup`<dt>Note</dt><dd>${noteText}</dd>`}${shownBy && !steps && markup`<dt>Test</dt><dd>${shownBy}</dd>`}
${finding.test && markup`<dt>Repro</dt><dd>${reproOf(finding.test)}</dd>`}
<dt>Why ${severity}</dt><dd>${severityReason(finding)}</dd><dt>Rule</dt><dd>${withCode(ruleOf(finding, RULES).summary)}</dd>
<dt>Dismiss</dt><dd><code>// cofhe-ignore ${rule}: &lt;reason&gt;</code> above line ${line}</dd>
${kind && markup`<dt>Picture</dt><dd><a href="#${anchors.kind(kinds.indexOf(kind))}">${kind.title}</a></dd>`}</dl></div>
${isWorthDrawing(near) && markup`<div class="picture">${picture(near, kind!.title, anchors)}</div>`}</div>`;
}
