import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote } from "../../protocol/text";
import { ACCESS_BEGINNING, formatAccess } from "../access/access-file";
import { Progress } from "../model/progress";
import { findingsJson } from "./findings-json";
import { lcov } from "./lcov";
import type { Report } from "./report";
import { sarif } from "./sarif";
import { TEST_BEGINNING, TESTS_FOLDER } from "./tests/test-file";

/** How each file of an earlier report begins, which tells it from a file of the user's with the same name. */
const BEGINNINGS = {
  "index.html":
    /^<!doctype html>\s*<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="hardhat-cofhe">/,
  "findings.json": /^\{\s*"version": 1,\s*"findings": \[[^]*"selects": \[/,
  "findings.sarif": /^\{[^]{0,300}"name": "hardhat-cofhe"/,
  "access.txt": ACCESS_BEGINNING,
  "lcov.info": /^TN:cofhe_selects\r?$/m,
};

/**
 * Makes sure that the report can be written, and removes the earlier one. A run that ends early then leaves none that
 * looks current, and a read-only file is no obstacle.
 */
export function clearReport(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    for (const [name, beginning] of Object.entries(BEGINNINGS)) requireOurs(path.join(folder, name), beginning);
    for (const name of readdirSync(folder)) if (Object.hasOwn(BEGINNINGS, name)) unlinkSync(path.join(folder, name));
    clearTests(path.join(folder, TESTS_FOLDER));
  } catch (error) {
    if (error instanceof CofheError) throw error;
    throw new CofheError(
      "InvalidArguments",
      `${quote(folder)} cannot be the report's folder (${printable(messageOf(error))}). Name another with --out.`,
    );
  }
}

/** A file of the user's in that folder stays. */
function clearTests(folder: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const ours = files
    .map(({ name }) => path.join(folder, name))
    .filter((file) => readFileSync(file, "utf8").startsWith(TEST_BEGINNING));
  for (const file of ours) unlinkSync(file);
  if (ours.length > 0 && readdirSync(folder).length === 0) rmdirSync(folder);
}

function requireOurs(file: string, beginning: RegExp): void {
  const found = statSync(file, { throwIfNoEntry: false });
  if (found === undefined || (found.isFile() && (found.size === 0 || beginning.test(readFileSync(file, "utf8")))))
    return;
  throw new CofheError(
    "InvalidArguments",
    `the report would replace ${quote(file)}, which cofhe:check did not write. Move it, or name another folder with --out.`,
  );
}

export async function writeReport(report: Report, folder: string, root: string): Promise<void> {
  // The tests may have written there meanwhile, or removed the folder.
  clearReport(folder);
  const write = (name: keyof typeof BEGINNINGS, text: string): void => writeFileSync(path.join(folder, name), text);
  for (const test of report.findings.flatMap(({ test }) => (test && "file" in test ? test : []))) {
    mkdirSync(path.dirname(test.file), { recursive: true });
    writeFileSync(test.file, test.text);
  }
  write("findings.json", findingsJson(report));
  write("findings.sarif", sarif(report, root));
  write("access.txt", formatAccess(report.access));
  write("lcov.info", lcov(report));
  const { page } = await import("./page/page");
  write("index.html", page(report, new Progress()));
}
