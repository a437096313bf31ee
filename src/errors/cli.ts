import { parseArgs } from "node:util";
import { messageOf, show } from "../protocol/text";
import { CATALOGUE, type DecodedError, decodeRevert, formatArgument, type KnownError } from "./catalogue";

export const LONGEST_INPUT = 1_000_000;

const USAGE = `Names a CoFHE error, and says what to do about it.

Usage:
  cofhe-errors <selector or revert data>   also inside a pasted line, or on standard input
  cofhe-errors --name <part of a name>     search by name
  cofhe-errors --list                      every known error

Options:
  --json       print JSON: an object for a selector, an array for --name and --list
  -h, --help   print this

Exit status: 0 found, 1 not found, 2 bad usage.`;

export class CliError extends Error {
  constructor(
    readonly exitCode: 1 | 2,
    message: string,
  ) {
    super(exitCode === 2 ? `${message}\nTry cofhe-errors --help.` : message);
  }
}

/** Gives what to print, or throws a `CliError`. */
export async function runCli(argv: string[], readInput: () => Promise<string>): Promise<string> {
  const { values, positionals } = parse(argv);
  if (values.help) return USAGE;
  if (Number(values.list ?? 0) + Number(values.name !== undefined) + Number(positionals.length > 0) > 1) {
    throw new CliError(2, "Give one of: a selector, --name, --list.");
  }
  const json = (value: unknown): string => JSON.stringify(value, null, 2);

  if (values.list) return values.json ? json(CATALOGUE) : CATALOGUE.map(summarise).join("\n");
  if (values.name !== undefined) {
    const found = search(values.name);
    return values.json ? json(found) : found.map((error) => describe(error)).join("\n\n");
  }
  const typed = positionals.join(" ");
  const data = findRevertData(typed === "" || typed === "-" ? await readInput() : typed);
  const error = decodeRevert(data)!;
  const truncated = error.args === undefined && data.length > 10;
  return values.json ? json(truncated ? { ...error, truncated } : error) : describe(error, truncated);
}

function parse(args: string[]): {
  values: { help?: boolean; json?: boolean; list?: boolean; name?: string };
  positionals: string[];
} {
  const flag = { type: "boolean" } as const;
  const options = { help: { ...flag, short: "h" }, json: flag, list: flag, name: { type: "string" } } as const;
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new CliError(2, messageOf(error));
  }
}

function search(name: string): KnownError[] {
  const wanted = name.trim().toLowerCase();
  if (wanted === "") throw new CliError(2, "--name needs some text to search for.");
  const found = CATALOGUE.filter((error) => error.name.toLowerCase().includes(wanted));
  if (found.length === 0) throw new CliError(1, `No known error has ${show(name)} in its name.`);
  return found;
}

/** A pasted line may hold addresses, hashes and calldata too, so this takes the best run of hex that names an error. */
function findRevertData(text: string): string {
  if (text.trim() === "") throw new CliError(2, "Give a selector or revert data.");
  const runs = [...text.matchAll(/(?<![0-9a-z])(0x)?([0-9a-f]{8,})(?![0-9a-z])/gi)];
  const prefixed = runs.filter(([, prefix]) => prefix !== undefined);
  const candidates = [...prefixed, ...runs].map(([, , digits]) => `0x${digits.toLowerCase()}`);
  if (candidates.length === 0)
    throw new CliError(
      2,
      `${show(text.trim())} holds no selector: 8 hex digits, such as 0x118cdaa7. To search by name, use --name.`,
    );

  const selectors = new Set(CATALOGUE.map(({ selector }) => selector));
  const first = candidates.find((data) => selectors.has(data.slice(0, 10)));
  // Libraries print the selector first and the whole data later.
  if (first !== undefined) return candidates.reduce((best, data) => (data.startsWith(best) ? data : best), first);
  const likeliest = candidates.find((data) => (data.length - 10) % 64 === 0) ?? candidates[0];
  throw new CliError(1, `Unknown selector ${likeliest.slice(0, 10)}. It may be one of your own contract's errors.`);
}

function summarise({ selector, signature, source }: KnownError): string {
  return `${selector}  ${signature}  (${source})`;
}

function describe(error: DecodedError, truncated = false): string {
  const inputs = error.inputs.map((name, index) => {
    const declared = `${error.inputTypes[index]} ${name}`.trim();
    return error.args === undefined ? declared : `${declared} = ${formatArgument(error, index)}`;
  });
  const rows = [
    ["Name", error.name],
    ["Selector", error.selector],
    ["Signature", error.signature],
    ["Source", error.source],
    ["Inputs", inputs.join(`\n${" ".repeat(11)}`) || "none"],
    ...(truncated ? [["Note", "The data is truncated or damaged, so its arguments cannot be read."]] : []),
    ["Cause", error.cause],
    ["Fix", error.fix],
  ];
  return rows.map(([label, text]) => `${label}:`.padEnd(11) + text).join("\n");
}
