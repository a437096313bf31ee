import { CofheError } from "../../protocol/cofhe-error";
import { printable, quote, show } from "../../protocol/text";

/** One outcome: after this function, these may read this value. */
export interface AccessRow {
  function: string;
  value: string;
  readers: string[];
}

const VERSION = 1;
const HEADING = `# Who may read each value after each function. Written by cofhe:check, format version ${VERSION}.`;
export const ACCESS_BEGINNING = /^\ufeff?# Who may read each value .*Written by cofhe:check/;

/** Equal for rows that say the same. */
export function rowKey({ function: name, value, readers }: AccessRow): string {
  return [name, value, readers.toSorted().join()].map(printable).join("\n");
}

/** Sorted, with each function once. */
export function byFunction(rows: AccessRow[]): Map<string, AccessRow[]> {
  const groups = new Map<string, AccessRow[]>();
  for (const row of rows.toSorted((a, b) => (rowKey(a) < rowKey(b) ? -1 : 1)))
    groups.set(row.function, [...(groups.get(row.function) ?? []), row]);
  return groups;
}

/** @param indentOf What stands before a row. */
export function formatRows(rows: AccessRow[], indentOf: (row: AccessRow) => string = () => "  "): string[] {
  return [...byFunction(rows)].flatMap(([name, own]) => {
    const width = Math.max(...own.map(({ value }) => value.length));
    return [name, ...own.map((row) => `${indentOf(row)}${row.value.padEnd(width)}  ${row.readers.join(", ")}`)].map(
      printable,
    );
  });
}

export function formatAccess(rows: AccessRow[]): string {
  return [HEADING, ...formatRows(rows), ""].join("\n");
}

/** @param file Its name, for errors. */
export function parseAccess(bytes: Buffer, file: string): AccessRow[] {
  // PowerShell writes UTF-16. The decoder drops a byte-order mark.
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const rows: AccessRow[] = [];
  let name: string | undefined;
  for (const [index, line] of lines.entries()) {
    const refuse = (fault: string): never => {
      throw new CofheError("InvalidArguments", `line ${index + 1} of ${quote(file)} ${fault}`);
    };
    const text = line.trim();
    const version = /^#.*\bversion (\d+)/i.exec(text)?.[1];
    if (version !== undefined && index === 0 && Number(version) !== VERSION)
      refuse(`says that it is of version ${version}, and this release reads version ${VERSION}. Update hardhat-cofhe.`);
    if (text === "" || text.startsWith("#")) continue;
    const [value, readers, ...rest] = text.split(/\s*\t\s*|\s{2,}/);
    if (readers === undefined && /^(new [\w$]+|(\(no source\)|[\w$]+)\.[\w$]+)$/.test(text) && !/^\s/.test(line))
      name = text;
    else if (readers === undefined || rest.length > 0 || name === undefined)
      refuse(`is ${show(text)}, and must be Contract.function, or below that a value, two spaces and its readers.`);
    // A role in backticks may have a comma of its own.
    else
      rows.push({ function: name, value, readers: readers.match(/`[^`]*`|[^,\s][^,]*/g)!.map((each) => each.trim()) });
  }
  return rows;
}
