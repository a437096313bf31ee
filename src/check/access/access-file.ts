import { CofheError } from "../../protocol/cofhe-error";
import { groupBy } from "../../protocol/lists";
import { printable, quote, show } from "../../protocol/text";
import type { AccessRow } from "../model/results";

const VIA = / \(via [\w$. ]+\)$/;

/** A reader's role, and what follows it. */
export function splitReader(reader: string): [role: string, via: string] {
  const role = reader.replace(VIA, "");
  return [role, reader.slice(role.length)];
}

const VERSION = 1;
const HEADING = `# Who may read each value after each function. Written by cofhe:check, format version ${VERSION}.`;
export const ACCESS_BEGINNING = /^\ufeff?# Who may read each value .*Written by cofhe:check/;

const GAP = /\s*\t|\s{2}/;

/** A role in backticks is source text, in which a string may have commas and backticks of its own. */
const READER = /`.*?`(?: \(via [\w$. ]+\))?(?=[\s,]|$)|[^,\s][^,]*/g;

/** Escapes a backtick only where it would be read as the end of its role. */
function written(reader: string): string {
  const [role, via] = splitReader(reader);
  return printable(role).replace(/(?<!^)`(?=[\s,])/g, "\\u0060") + via;
}

/** Equal for rows that say the same. */
export function rowKey({ function: name, value, readers, isMinor }: AccessRow): string {
  return [name, value, readers.map(written).sort().join(), ...(isMinor ? ["minor"] : [])].map(printable).join("\n");
}

/** The rows to show: sorted, with each function once. */
export function byFunction(rows: AccessRow[]): Map<string, AccessRow[]> {
  const shown = rows.filter(({ isMinor }) => !isMinor).sort((a, b) => (rowKey(a) < rowKey(b) ? -1 : 1));
  return groupBy(shown, (row) => row.function);
}

/** @param indentOf What stands before a row. */
export function formatRows(rows: AccessRow[], indentOf: (row: AccessRow) => string = () => "  "): string[] {
  return [...byFunction(rows)].flatMap(([name, own]) => {
    const width = Math.max(...own.map(({ value }) => value.length));
    return [
      name,
      ...own.map((row) => `${indentOf(row)}${row.value.padEnd(width)}  ${row.readers.map(written).join(", ")}`),
    ].map(printable);
  });
}

export function formatAccess(rows: AccessRow[]): string {
  return [HEADING, ...formatRows(rows), ""].join("\n");
}

/** PowerShell writes UTF-16. The decoder drops a byte-order mark. */
export function decoded(bytes: Buffer): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** @param file Its name, for errors. */
export function parseAccess(bytes: Buffer, file: string): AccessRow[] {
  const lines = decoded(bytes).split(/\r\n?|\n/);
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
    const [value] = text.split(GAP);
    const readers = text.slice(value.length).trim().replace(/,\s+/g, ", ");
    if (readers === "" && /^(new [\w$]+|(\(no source\)|[\w$]+)\.[\w$]+)$/.test(text) && !/^\s/.test(line)) name = text;
    else if (readers === "" || GAP.test(readers) || name === undefined)
      refuse(`is ${show(text)}, and must be Contract.function, or below that a value, two spaces and its readers.`);
    else rows.push({ function: name, value, readers: parseReaders(readers, refuse) });
  }
  return rows;
}

function parseReaders(text: string, refuse: (fault: string) => never): string[] {
  const readers = text.match(READER)?.map((each) => each.trim());
  if (readers === undefined) return refuse(`has ${show(text)} for its readers. Name them, or write nobody.`);
  const open = readers.find((each) => each.startsWith("`") && !/.`$/.test(splitReader(each)[0]));
  return open === undefined ? readers : refuse(`has the reader ${show(open)}, which must end with a backtick.`);
}
