import type { Report } from "./report";

export function findingsJson({ findings, selects, notChecked }: Report): string {
  const json = {
    version: 1,
    findings: findings.map(({ rule, file, line, contract, function: name, message, fix, tests }) => ({
      rule,
      file,
      line,
      contract,
      function: name,
      message,
      fix,
      tests,
    })),
    selects: selects.map((select) => ({
      file: select.file,
      line: select.line,
      true: select.true,
      false: select.false,
    })),
    notChecked,
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}
