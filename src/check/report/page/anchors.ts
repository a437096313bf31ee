import type { Report } from "../report";

/** The ids in the page. They are numbers, so that nothing of the user's text becomes part of one. */
export class Anchors {
  private readonly findings: Map<string, number>;
  private readonly files: Map<string, number>;

  constructor(private readonly report: Report) {
    this.findings = new Map(report.findings.map((finding, index) => [finding.key, index]));
    this.files = new Map(report.files.map(({ name }, index) => [name, index]));
  }

  finding(key: string): { id: string; number: number; rule: string } | undefined {
    const index = this.findings.get(key);
    if (index === undefined) return undefined;
    return { id: `finding-${index + 1}`, number: index + 1, rule: this.report.findings[index].rule };
  }

  /** Nothing for a dependency's file, which the page does not hold. */
  line(file: string, line: number): string | undefined {
    return this.files.has(file) ? `source-${this.files.get(file)! + 1}-${line}` : undefined;
  }

  kind(index: number): string {
    return `transaction-${index + 1}`;
  }
}
