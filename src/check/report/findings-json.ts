import type { Finding } from "../model/finding";
import { isKnown, notesOf, type Report } from "./report";
import type { Ignored } from "./sorting";
import { witnessText } from "./witness-text";

export function findingsJson(report: Report): string {
  const { findings, toReview, selects, notChecked, notRun, notExplored, made, functions, runByTests, baseline } =
    report;
  const notes = notesOf([...findings, ...toReview]);
  const entryOf = (finding: Finding): object => {
    const { test } = finding;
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
      repro: test && ("file" in test ? { file: test.file } : test),
      known: baseline && isKnown(report, finding),
    };
  };

  const json = {
    version: 1,
    findings: findings.map(entryOf),
    toReview: toReview.map((entry) => ({ ...entryOf(entry), because: entry.review!.because })),
    ignored: report.ignored.map(ignoredEntryOf),
    unusedComments: report.unusedComments,
    baseline: baseline && { file: baseline.file, gone: baseline.gone, unseen: baseline.unseen },
    selects: selects.map((select) => ({
      file: select.file,
      line: select.line,
      true: select.true,
      false: select.false,
    })),
    notChecked,
    notRun,
    notExplored,
    warnings: report.warnings.length > 0 ? report.warnings : undefined,
    notes,
    calls: made && { made: made.count, dropped: made.dropped, functions, run: functions - notRun.length, runByTests },
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}

function ignoredEntryOf({ rule, file, line, contract, function: name, message, witness, ignoredBy }: Ignored): object {
  const { when, steps } = witness ? witnessText(witness) : {};
  const comment = { file: ignoredBy.file, line: ignoredBy.line };
  return {
    rule,
    file,
    line,
    contract,
    function: name,
    message,
    witness: when,
    steps,
    reason: ignoredBy.reason,
    comment,
  };
}
