import type { SourceFile } from "../../../sources/source-file";
import { plural } from "../../model/words";
import { type Report, type Select, untriedArms } from "../report";
import type { Anchors } from "./anchors";
import { type Markup, markup } from "./markup";

/** A line of Solidity, with its comment dimmed and its FHE calls set off. */
export function codeLine(text: string): Markup {
  const parts = text.split(/(\/\/.*|^\s*\/?\*.*|\bFHE\.\w+)/);
  return markup`${parts.map((part, index) => (index % 2 === 0 ? part : part.startsWith("FHE") ? markup`<b>${part}</b>` : markup`<i>${part}</i>`))}`;
}

export function armCounts(select: Select): Markup {
  if (select.true + select.false === 0) return markup`<span class="arm untried">no test ran it</span>`;
  const arm = (name: "true" | "false"): Markup =>
    markup`<span class="arm ${select[name] > 0 ? "tried" : "untried"}">${name} ×${select[name]}</span>`;
  return markup`<span class="arms">${arm("true")}${arm("false")}</span>`;
}

/** A file, with its findings and how often each select took each arm. */
export function listing(file: SourceFile, report: Report, anchors: Anchors): Markup {
  const findings = report.findings.filter((finding) => finding.file === file.name);
  const selects = report.selects.filter((select) => select.file === file.name);
  const untried = selects.filter(untriedArms).length;
  const lines = file.text
    .trimEnd()
    .split("\n")
    .map((text, index) => {
      const line = index + 1;
      const found = findings.filter((finding) => finding.line === line);
      const chosen = selects.filter((select) => select.line === line);
      const style =
        found.length > 0 ? "found" : chosen.some(untriedArms) ? "partial" : chosen.length > 0 ? "covered" : "";
      const notes = [
        ...chosen.map(armCounts),
        ...found.map(
          (finding) => markup`<a class="tag" href="#${anchors.finding(finding.key)!.id}">${finding.rule}</a>`,
        ),
      ];
      const below =
        notes.length > 0 && markup`<div class="line ${style}"><span></span><span class="notes">${notes}</span></div>`;
      return markup`<div class="line ${style}" id="${anchors.line(file.name, line)}"><span>${line}</span><code>${codeLine(text.trimEnd())}</code></div>${below}\n`;
    });
  const facts = [
    findings.length > 0 && markup`<span class="tag">${plural(findings.length, "finding")}</span>`,
    untried > 0 && markup`<span class="tag warn">${plural(untried, "select")} with an untried arm</span>`,
    selects.length > 0 && untried === 0 && markup`<span class="tag good">every arm tried</span>`,
  ];
  return markup`<details class="card"><summary><b>${file.name}</b>${facts}</summary><div class="code"><div>${lines}</div></div></details>`;
}
