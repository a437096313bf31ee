import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote, shellWord } from "../../protocol/text";
import type { AccessRow } from "../model/results";
import { formatRows, parseAccess, rowKey, splitReader } from "./access-file";

const LARGEST_FILE = 2 ** 23;

/** The committed file of `--expect-access`. */
export class Expectation {
  private readonly rows: AccessRow[];
  private readonly copyCommand: string;

  /** @param out The report's folder. Both are as the user gave them. */
  constructor(
    private readonly file: string,
    out: string,
    command = "hardhat cofhe:check",
  ) {
    const written = path.join(out, "access.txt");
    const refuse = (fault: string): never => {
      throw new CofheError("InvalidArguments", `--expect-access names ${quote(file)}, ${fault}`);
    };
    this.copyCommand = `cp ${shellWord(written)} ${shellWord(file)}`;
    if (file.trim() === "") refuse("and takes a file.");
    if (path.resolve(file) === path.resolve(written))
      refuse("which each run writes anew, so it would always agree. Copy it out of the report's folder.");
    const reading = <Result>(read: () => Result): Result => {
      try {
        return read();
      } catch (error) {
        return refuse(`which cannot be read (${printable(messageOf(error))}).`);
      }
    };
    const found = reading(() => statSync(file, { throwIfNoEntry: false }));
    const outFlag = out === "cofhe-report" ? "" : ` --out ${shellWord(out)}`;
    if (found === undefined)
      refuse(`which does not exist. Make it with: npx ${command}${outFlag}; ${this.copyCommand}`);
    else if (!found.isFile() || found.size > LARGEST_FILE) refuse("which is not a file of 8 MB or less.");
    this.rows = parseAccess(
      reading(() => readFileSync(file)),
      file,
    );
  }

  /**
   * The rows that differ, to print, or nothing if none does.
   * @param isWhole Whether all the tests ran. If not, a row that no call gave is no difference.
   */
  differences(actual: AccessRow[], isWhole: boolean): string | undefined {
    const expected = new Set(this.rows.map(rowKey));
    const added = new Set(actual.filter((row) => !row.isMinor && !formsOf(row).some((key) => expected.has(key))));
    const seen = new Set(actual.flatMap(formsOf));
    const changed = new Set([...added].map((row) => rowKey({ ...row, readers: [] })));
    const gone = this.rows.filter(
      (row) => !seen.has(rowKey(row)) && (isWhole || changed.has(rowKey({ ...row, readers: [] }))),
    );
    if (added.size + gone.length === 0) return undefined;
    return [
      `Access differs from ${printable(this.file)} (- in that file, + in this run):`,
      ...formatRows([...gone, ...added], (row) => (added.has(row) ? "+ " : "- ")),
      `If that is intended, ${isWhole ? "" : "run all the tests, and then "}update the file: ${this.copyCommand}`,
    ].join("\n");
  }
}

/** The keys that a file may have for a row. An earlier release did not say by which variable's grant an account reads. */
function formsOf({ function: name, value, readers }: AccessRow): string[] {
  const roles = readers.map((reader) => splitReader(reader)[0]);
  const forms = [readers, roles.includes("everyone") ? ["everyone"] : roles];
  return forms.map((form) => rowKey({ function: name, value, readers: form }));
}
