const WINDOW = 100;
const BASE = 37n;
const END_OF_FILE = "\uffff";

/**
 * A line's `primaryLocationLineHash`: a hash of the 100 characters from its start that are not spaces or tabs, and its
 * rank among the lines with that hash. GitHub's upload action computes this for a result that has none, and warns of
 * any other value, which would also reopen the alerts that were dismissed under its own.
 */
export function lineHash(text: string, line: number): string {
  const lines = text.replace(/[ \t]/g, "").split(/\r\n?|\n/);
  const padded = lines.join("\n") + END_OF_FILE + "\0".repeat(WINDOW);
  let start = 0;
  const windows = lines.slice(0, line).map(({ length }) => {
    const window = padded.slice(start, start + WINDOW);
    start += length + 1;
    return window;
  });
  const own = windows.at(-1)!;
  const hash = own.split("").reduce((sum, unit) => BigInt.asUintN(64, sum * BASE + BigInt(unit.charCodeAt(0))), 0n);
  return `${hash.toString(16)}:${windows.filter((window) => window === own).length}`;
}
