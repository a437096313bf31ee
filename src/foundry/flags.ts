import { parseArgs } from "node:util";
import type { CheckFlags } from "../check/run/run";
import { CofheError } from "../protocol/cofhe-error";
import { messageOf, printable } from "../protocol/text";

/** Each with what it takes, if anything, and what it does. */
const FLAGS: Array<[name: string, takes: string, does: string]> = [
  ["grep", "pattern", "The same as --match-test"],
  ["out", "folder", "The report's folder. Default: cofhe-report"],
  ["parallel", "", "Does nothing, as forge always runs tests in parallel"],
  ["fail-on", "severity", "The least that fails the run: high, medium, low or review. Default: low"],
  ["baseline", "file", "Fail only for findings that this file does not have"],
  ["update-baseline", "", "Write this run's findings to the file of --baseline"],
  ["strict", "", "Fail too if a test or a transaction was not checked, or if none was"],
  ["expect-access", "file", "Fail if who may read what differs from this copy of access.txt"],
  ["explore", "", "Also make calls that no test made, and run the invariants after each"],
  ["explore-seconds", "number", "The most time that --explore may add. Default: 60"],
  ["seed", "number", "The seed of --explore's random calls. Default: 1"],
  ["calls", "number", "The random calls that --explore makes for each function. Default: 40"],
  ["workers", "number", "The threads that make --explore's calls. Default: one for each core"],
  ["help", "", "Print this"],
];

/** Forge's own, by each of their names. */
const FILTERS = ["test", "contract", "path"].flatMap((what) => [
  `match-${what}`,
  `m${what[0]}`,
  `no-match-${what}`,
  `nm${what[0]}`,
]);

export const USAGE = [
  "Runs a Foundry project's tests, and reports the FHE bugs that they pass over.",
  "",
  "Usage: cofhe-check [test files or folders] [flags] [-- options for forge, such as --via-ir]",
  "",
  ...FLAGS.map(([name, takes, does]) => `  ${`--${name} ${takes && `<${takes}>`}`.padEnd(28)}${does}`),
  "",
  "--match-test, --match-contract, --match-path and their --no-match-… forms choose tests, as they do for forge.",
].join("\n");

export interface Arguments {
  flags: Partial<CheckFlags> & { help?: boolean };
  /** As forge takes them. */
  filters: string[];
  forgeOptions: string[];
}

export function readArguments(args: string[]): Arguments {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const options = Object.fromEntries(
    [...FLAGS, ...FILTERS.map((name) => [name, "pattern"])].map(([name, takes]) => [
      name,
      { type: takes ? "string" : "boolean", ...(name === "help" && { short: "h" }) } as const,
    ]),
  );
  try {
    const { values, positionals } = parseArgs({ args: args.slice(0, end), options, allowPositionals: true });
    const given = Object.entries(values);
    const named = given.map(([name, value]) => [
      name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
      value,
    ]);
    return {
      flags: { ...Object.fromEntries(named), testFiles: positionals },
      filters: given.flatMap(([name, value]) =>
        name === "grep" ? `--match-test=${value}` : FILTERS.includes(name) ? `--${name}=${value}` : [],
      ),
      forgeOptions: args.slice(end + 1),
    };
  } catch (error) {
    const [fault] = messageOf(error).split(/\.\s/);
    throw new CofheError(
      "InvalidArguments",
      `${printable(fault)}. --help lists the flags. Options for forge go after --.`,
    );
  }
}
