import type { Finding } from "../model/finding";
import { notesOf, type Report } from "./report";
import { witnessText } from "./witness-text";

export function findingsJson({ findings, selects, notChecked, notRun, notExplored, ...report }: Report): string {
  const { made, functions, runByTests, toReview } = report;
  const notes = notesOf([...findings, ...toReview]);
  const entryOf = (finding: Finding): object => {
    const witness = finding.witness && witnessText(finding.witness);
    return {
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
      witness: witness?.when,
      steps: witness?.steps,
      tests: finding.tests,
    };
  };

  const json = {
    version: 1,
    findings: findings.map(entryOf),
    toReview: toReview.map((entry) => ({ ...entryOf(entry), because: entry.review!.because })),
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
    calls: made && { made: made.count, dropped: made.dropped, functions, run: functions - notRun.length, runByTests },
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}
