import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote } from "../../protocol/text";
import { decoded } from "../access/access-file";
import { plural } from "../model/words";
import { isWholeRun } from "../report/absence";
import { compare, type Comparison } from "../report/baseline";
import { type Entry, FORMAT, formatBaseline, NewerVersion, parseBaseline } from "../report/baseline-file";
import type { Report } from "../report/report";

export interface BaselineFlags {
  baseline?: string;
  updateBaseline?: boolean;
}

const LARGEST_FILE = 2 ** 23;
/** From the report's folder. */
const REPORT_FILES = /^(index\.html|findings\.(json|sarif)|access\.txt|lcov\.info|tests([\\/].*)?|)$/i;

/** Nothing without `--baseline`. */
export function baselineOf({ baseline, updateBaseline = false }: BaselineFlags, out: string): Baseline | undefined {
  if (baseline !== undefined) return new Baseline(baseline, updateBaseline, out);
  if (!updateBaseline) return undefined;
  const message = "--update-baseline writes the file that --baseline names. Add --baseline cofhe-baseline.json.";
  throw new CofheError("InvalidArguments", message);
}

/** The committed file of `--baseline`. It is read before the tests, so that a fault in it costs no run. */
export class Baseline {
  /** Absent for a file that an update is to make, or to replace. */
  private readonly entries?: Entry[];
  private text = "";

  /** @param out The report's folder. Both paths are as the user gave them. */
  constructor(
    private readonly file: string,
    private readonly isUpdated: boolean,
    out: string,
  ) {
    if (file.trim() === "") this.refuse("and takes a file");
    if (REPORT_FILES.test(path.relative(realPath(out), realPath(file))))
      this.refuse("which each run's report replaces. Name a file outside the report's folder");
    const found = this.trying("read", () => statSync(file, { throwIfNoEntry: false }));
    if (found?.isDirectory() || /[\\/]$/.test(file)) this.refuse("which is a folder. Name a file in it");
    if (found && (!found.isFile() || found.size > LARGEST_FILE)) this.refuse("which is not a file of 8 MB or less");
    if (!found && !isUpdated) this.refuse("which does not exist. To make it, add --update-baseline");
    if (found) this.entries = this.read();
    if (isUpdated) this.trying("written", () => accessSync(nearestExisting(path.resolve(file)), constants.W_OK));
  }

  compare(report: Report): Comparison {
    return compare(report, this.entries ?? [], this.file);
  }

  /** Writes the file, and says so. */
  update(report: Report): string {
    const { file, entries, text } = this;
    if (entries === undefined && text.trim() !== "" && !isWholeRun(report, text.includes("needsExplore")))
      this.refuse(
        "which is damaged, and this run was partial. To write it anew, pass all tests, and add --explore if it was made with that",
      );
    const { updated } = report.baseline!;
    const written = formatBaseline(updated);
    // A checkout's line ends are left alone.
    if (entries !== undefined && written === formatBaseline(entries)) return `${printable(file)} is up to date.`;
    this.trying("written", () => {
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, written);
    });
    return `Wrote ${printable(file)}, with ${plural(updated.length, "known finding")}.`;
  }

  private read(): Entry[] | undefined {
    this.text = decoded(this.trying("read", () => readFileSync(this.file)));
    try {
      return parseBaseline(this.text);
    } catch (error) {
      const fault = `which ${messageOf(error)}`;
      if (error instanceof NewerVersion) this.refuse(`${fault}. Update hardhat-cofhe`);
      // A mistyped path must not cost the user a file.
      if (this.text.trim() !== "" && !this.text.includes(FORMAT))
        this.refuse(`${fault}. Name a file that --update-baseline wrote, or a new one for it to write`);
      return this.isUpdated ? undefined : this.refuse(`${fault}. Mend it, or write it anew with --update-baseline`);
    }
  }

  private trying<Result>(done: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      return this.refuse(`which cannot be ${done} (${printable(messageOf(error))})`);
    }
  }

  private refuse(fault: string): never {
    throw new CofheError("InvalidArguments", `--baseline names ${quote(this.file)}, ${fault}.`);
  }
}

function nearestExisting(file: string): string {
  return existsSync(file) || path.dirname(file) === file ? file : nearestExisting(path.dirname(file));
}

/** With links followed, as far as it exists. */
function realPath(file: string): string {
  const existing = nearestExisting(path.resolve(file));
  return path.join(realpathSync(existing), path.relative(existing, file));
}
