import type { Finding } from "../../model/finding";
import { firstWithNote, type Report } from "../report";
import { functionOf } from "../sorting";
import { witnessText } from "../witness-text";
import type { Anchors } from "./anchors";
import { closeUp } from "./close-up";
import { breakable, lineLink } from "./links";
import { codeLine } from "./listing";
import { type Markup, markup, withCode } from "./markup";
import { isWorthDrawing, picture } from "./picture";

const CONTEXT_LINES = 2;

const severityTag = ({ severity }: Finding): Markup => markup`<span class="severity ${severity}">${severity}</span>`;

/** A line for each finding. Those of one cause have no rule between them. */
export function findingIndex({ groups }: Report, anchors: Anchors): Markup {
  const row = (finding: Finding): Markup =>
    markup`<a href="#${anchors.finding(finding.key)!.id}">${severityTag(finding)}<b>${breakable(functionOf(finding))}</b><code>${finding.rule}</code><span class="place">${breakable(`${finding.file}:${finding.line}`)}</span></a>`;
  return markup`<ol class="card index">${groups.map((group) => markup`<li>${group.map(row)}</li>`)}</ol>`;
}

export function findingCard(finding: Finding, { findings, files, kinds }: Report, anchors: Anchors): Markup {
  const { rule, file, line, message, fix, note, witness, tests, lowBecause, key } = finding;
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
  return markup`<article class="card finding" id="${anchors.finding(key)!.id}"><div>
<h3>${severityTag(finding)}<span class="tag">${rule}</span><b>${breakable(functionOf(finding))}</b>${lineLink(file, line, anchors)}</h3>
<p>${withCode(message)}</p><div class="code"><div>${lines}</div></div>
<dl>${lowBecause && markup`<dt>Low</dt><dd>${lowBecause}</dd>`}${when && markup`<dt>When</dt><dd>${when}${steps && markup`<ol class="steps">${steps.map((step) => markup`<li>${step}</li>`)}</ol>`}</dd>`}
${fix && markup`<dt>Write</dt><dd><code class="fix">${fix}</code></dd>`}${noteText && markup`<dt>Note</dt><dd>${noteText}</dd>`}${shownBy && !steps && markup`<dt>Test</dt><dd>${shownBy}</dd>`}
${kind && markup`<dt>Picture</dt><dd><a href="#${anchors.kind(kinds.indexOf(kind))}">${kind.title}</a></dd>`}</dl></div>
${isWorthDrawing(near) && markup`<div class="picture">${picture(near, kind!.title, anchors)}</div>`}</article>\n`;
}
