import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { CofheError } from "../protocol/cofhe-error";
import { printable } from "../protocol/text";
import { type ProjectPaths, projectSources } from "../sources/project-sources";
import { ignoreFaults } from "./ignores";
import { prepareFolder, writeReport } from "./report/output-folder";
import { reportOf } from "./report/report";
import { formatReport } from "./report/terminal";
import { gather } from "./session";

export interface CheckRun {
  paths: ProjectPaths;
  /** The report's folder. */
  out: string;
  compile(): Promise<unknown>;
  /** Runs the tests, whose processes leave their results in `exchange`. Tells whether all passed. */
  test(exchange: string): Promise<boolean>;
}

/** Runs a project's tests under the checker and reports. Tells whether they passed with no finding. */
export async function runCheck({ paths, out, compile, test }: CheckRun): Promise<boolean> {
  if (out.trim() === "") throw new CofheError("InvalidArguments", "--out is empty, and takes a folder.");
  const folder = path.resolve(out);
  prepareFolder(folder);
  await compile();
  const files = projectSources(paths).files();
  const faults = files.flatMap(ignoreFaults).map(printable);
  if (faults.length > 0)
    throw new CofheError("InvalidArguments", `an ignore comment is malformed.\n${faults.join("\n")}`);

  const exchange = mkdtempSync(path.join(os.tmpdir(), "cofhe-check-"));

  try {
    const passed = await test(exchange);
    const report = reportOf(gather(exchange), files);
    console.log(`\n${formatReport(report)}`);
    if (!passed) console.log("Some tests failed, so what they would have sent next was not checked.");
    await writeReport(report, folder, paths.root);
    console.log(`Report: ${printable(path.join(out, "index.html"))}`);
    return passed && report.findings.length === 0;
  } finally {
    rmSync(exchange, { recursive: true, force: true });
  }
}
