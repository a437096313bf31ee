import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { messageOf, quote } from "../../protocol/text";
import type { ProjectSources } from "../../sources/project-sources";
import { Branches } from "../engines/calls/world/branches";
import { Unwritable } from "../engines/scenarios/actions";
import { scenarioOf } from "../engines/scenarios/scenario";
import type { Finding } from "../model/finding";
import { Progress } from "../model/progress";
import type { TestEnd } from "../model/test-end";
import { functionOf } from "../report/sorting";
import { solidityFile } from "../report/tests/solidity/solidity-file";
import { testFile, TESTS_FOLDER, type TestStyle } from "../report/tests/test-file";

export interface TestSetting {
  sources: ProjectSources;
  ends: TestEnd[];
  /** The report's folder, which has been cleared. */
  out: string;
  /** Absent if the project cannot run tests for Mocha and ethers. */
  style?: TestStyle | "foundry";
}

const LONGEST_NAME = 120;

/** Gives each finding that has a witness its test, or the reason why it has none. */
export async function addTests(findings: Finding[], { sources, ends, out, style }: TestSetting): Promise<void> {
  const branches = new Branches(sources);
  const progress = new Progress();
  const folder = path.join(out, TESTS_FOLDER);
  const taken = new Set<string>();
  const witnessed = findings.filter(({ witness }) => witness !== undefined);
  for (const [index, finding] of witnessed.entries()) {
    progress.report(`${index} of ${witnessed.length} tests written`);
    try {
      if (style === undefined)
        throw new Unwritable("tests are written for Mocha and ethers, and this project lacks one of them");
      if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
        throw new Unwritable(`${quote(folder)} is not a folder`);
      const isSolidity = style === "foundry";
      const scenario = await scenarioOf(finding, ends, branches, isSolidity ? "solidity" : "javascript");
      const text = isSolidity ? solidityFile(finding, scenario, sources) : testFile(finding, scenario, sources, style);
      finding.test = { file: freeFile(finding, folder, isSolidity ? "t.sol" : "test.js", taken), text };
    } catch (error) {
      // A finding must be reported, whatever goes wrong with its test.
      finding.test = { whyNot: error instanceof Unwritable ? error.message : `writing it failed: ${messageOf(error)}` };
    }
  }
}

/** @param taken In lower case, as some file systems ignore letter case. */
function freeFile(finding: Finding, folder: string, extension: string, taken: Set<string>): string {
  const stem = `${functionOf(finding).replace(/\W+/g, "-").slice(0, LONGEST_NAME)}-${finding.rule}`;
  for (let count = 1; ; count++) {
    const file = path.join(folder, `${stem}${count === 1 ? "" : `-${count}`}.${extension}`);
    if (taken.has(file.toLowerCase()) || existsSync(file)) continue;
    taken.add(file.toLowerCase());
    return file;
  }
}
