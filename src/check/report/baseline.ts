import { groupBy } from "../../protocol/lists";
import { type Finding, type Level, levelOf, LEVELS } from "../model/finding";
import { type Extent, wouldShow } from "./absence";
import type { Entry } from "./baseline-file";
import { functionOf } from "./sorting";
import { essenceOf, tidied } from "./statement-text";

/** A run beside a baseline. */
export interface Comparison {
  /** As the user gave it. */
  file: string;
  /** The keys of the findings, and of the entries to review, that the baseline has. */
  known: Set<string>;
  /** By key: what the baseline has for those that are new because they have become worse. */
  was: Map<string, Level>;
  /** The entries that no longer occur. */
  gone: Entry[];
  /** Those that did not occur, where the run did not look. */
  unseen: Entry[];
  /** The baseline after an update. */
  updated: Entry[];
}

type Run = Extent & { findings: Finding[]; toReview: Finding[] };

/** The findings of one rule in one statement. A formatter that wraps it can make two of one. */
interface Occurrence {
  entry: Entry;
  keys: string[];
}

const rankOf = ({ severity }: Entry): number => LEVELS.indexOf(severity);

const identityOf = (entry: Entry): string =>
  JSON.stringify([entry.file, entry.function, entry.rule, essenceOf(entry.code)]);

const isSame = (a: Entry, b: Entry): boolean => a.severity === b.severity && !a.needsExplore === !b.needsExplore;

export function compare(report: Run, entries: Entry[], file: string): Comparison {
  const known = new Set<string>();
  const was = new Map<string, Level>();
  const updated: Entry[] = [];
  // Each entry answers for one occurrence, which takes the mildest that is bad enough.
  const left = groupBy(
    entries.toSorted((a, b) => rankOf(b) - rankOf(a)),
    identityOf,
  );
  const take = (entry: Entry, fits: (old: Entry) => boolean = () => true): Entry | undefined => {
    const alike = left.get(identityOf(entry)) ?? [];
    const old = alike.find((each) => isSame(each, entry)) ?? alike.find(fits);
    return old && alike.splice(alike.indexOf(old), 1)[0];
  };

  const unknown = occurrencesIn(report).filter(({ entry, keys }) => {
    const old = take(entry, (each) => rankOf(each) <= rankOf(entry));
    if (old === undefined) return true;
    for (const key of keys) known.add(key);
    // A partial run may have missed the worst way to the statement.
    updated.push(wouldShow(report, old) ? entry : old);
    return false;
  });
  for (const { entry, keys } of unknown) {
    const old = take(entry);
    if (old !== undefined) for (const key of keys) was.set(key, old.severity);
    updated.push(entry);
  }

  const missing = [...left.values()].flat();
  const gone = missing.filter((entry) => wouldShow(report, entry));
  const unseen = missing.filter((entry) => !gone.includes(entry));
  return { file, known, was, gone, unseen, updated: [...updated, ...unseen] };
}

/** The worst first. */
function occurrencesIn({ findings, toReview }: Run): Occurrence[] {
  const statementOf = (finding: Finding): string =>
    JSON.stringify([finding.file, functionOf(finding), finding.rule, finding.statement?.start ?? `${finding.line}`]);
  return [...groupBy([...findings, ...toReview], statementOf).values()].map((same) => ({
    entry: entryOf(same[0]),
    keys: same.map(({ key }) => key),
  }));
}

function entryOf(finding: Finding): Entry {
  const { file, rule, statement, witness } = finding;
  return {
    file,
    function: functionOf(finding),
    rule,
    code: tidied(statement?.text ?? ""),
    severity: levelOf(finding),
    ...(witness && { needsExplore: true }),
  };
}
