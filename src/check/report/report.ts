import type { SourceFile } from "../../sources/source-file";
import { type Arms, type Finding, type Kind, type NotChecked, type Results, selectKey } from "../results";

export interface Select extends Arms {
  file: string;
  line: number;
  source: string;
}

/** A run's results in the order in which they are shown, with the selects that never ran. */
export interface Report {
  transactions: number;
  ignored: number;
  notDrawn: number;
  findings: Finding[];
  selects: Select[];
  notChecked: NotChecked[];
  kinds: Kind[];
  files: SourceFile[];
}

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const hasFinding = ({ nodes }: Kind): number => Number(nodes.some(({ findings }) => findings.length > 0));

export function reportOf(results: Results, sources: SourceFile[]): Report {
  // Tests in Solidity mine no transaction, so their selects are never seen.
  const files = sources.filter(({ name }) => !name.endsWith(".t.sol"));
  return {
    transactions: results.transactions,
    ignored: Object.keys(results.ignored).length,
    notDrawn: results.notDrawn,
    findings: Object.values(results.findings).sort(
      (a, b) => byText(a.file, b.file) || a.line - b.line || byText(a.rule, b.rule),
    ),
    selects: files.flatMap((file) => selectsIn(file, results)),
    notChecked: Object.values(results.notChecked).sort((a, b) => byText(a.subject, b.subject)),
    kinds: Object.values(results.kinds).sort((a, b) => hasFinding(b) - hasFinding(a) || byText(a.title, b.title)),
    files,
  };
}

export function untriedArms(select: Arms): string | undefined {
  if (select.true > 0 && select.false > 0) return undefined;
  return select.true + select.false === 0 ? "never run" : `never ${select.true === 0}`;
}

export function armsTried(selects: Arms[]): number {
  return selects.flatMap((select) => [select.true, select.false]).filter((count) => count > 0).length;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function functionOf({ contract, function: name }: Finding): string {
  return [contract, name].filter(Boolean).join(".");
}

function selectsIn(file: SourceFile, { selects }: Results): Select[] {
  return file.outline.fheCalls
    .filter(({ name }) => name === "select")
    .sort((a, b) => a.nameAt - b.nameAt)
    .map(({ nameAt }) => {
      const line = file.lineAt(nameAt);
      const arms = selects[selectKey(file.name, nameAt)] ?? { true: 0, false: 0 };
      return { file: file.name, line, ...arms, source: file.lineText(line) };
    });
}
