import { notesOf, type Report } from "./report";

export function findingsJson({ findings, selects, notChecked, notRun, notExplored }: Report): string {
  const notes = notesOf(findings);
  const json = {
    version: 1,
    findings: findings.map((finding) => ({
      rule: finding.rule,
      severity: finding.severity,
      lowBecause: finding.lowBecause,
      file: finding.file,
      line: finding.line,
      contract: finding.contract,
      function: finding.function,
      message: finding.message,
      fix: finding.fix,
      note: finding.note === undefined ? undefined : notes.indexOf(finding.note),
      witness: finding.witness,
      tests: finding.tests,
    })),
    selects: selects.map((select) => ({
      file: select.file,
      line: select.line,
      true: select.true,
      false: select.false,
    })),
    notChecked,
    notRun,
    notExplored,
    notes,
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}
