import type { Report } from "./report";

export function findingsJson({ findings, selects, notChecked, notRun, notExplored }: Report): string {
  const json = {
    version: 1,
    findings: findings.map(({ rule, file, line, contract, function: name, message, fix, witness, tests }) => ({
      rule,
      file,
      line,
      contract,
      function: name,
      message,
      fix,
      witness,
      tests,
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
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}
