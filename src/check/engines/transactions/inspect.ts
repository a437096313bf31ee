import { shortAddress } from "../../../protocol/short-address";
import type { Journal } from "../../../replay/evm/journal";
import type { State } from "../../../replay/evm/state";
import { callPlacesIn, type Place, placesIn } from "../../../replay/recording/recording";
import { positionsOf } from "../../../replay/site";
import { innermost } from "../../../sources/span";
import { rowKey } from "../../access/access-file";
import { accessRows } from "../../access/rows";
import type { Facts } from "../../facts/facts";
import { graphOf } from "../../facts/graph";
import type { Privileges } from "../../facts/privileges";
import type { RecentGrantees } from "../../facts/recent-grantees";
import type { Collector } from "../../model/collector";
import type { Candidate } from "../../model/finding";
import { withFindings } from "../../model/picture";
import { sourceKey } from "../../model/results";
import { summaryOf } from "../../severity/grounds";
import { candidatesOf } from "./candidates";
import type { TransactionRule } from "./hook";

/** What checking the transactions of one chain takes. */
export interface Inspection {
  rules: TransactionRule[];
  collector: Collector;
  journal: Journal;
  grantees: RecentGrantees;
  privileges: Privileges;
  /** Set under `--explore`, where more rules apply, and any call may turn out to be part of a witness. */
  isExploring?: boolean;
}

/**
 * Applies the rules to a transaction. One that was made up adds no access, and is drawn only for a finding.
 * @param before The state that it started on.
 * @param others What other hooks have found in it as it is.
 * @returns A function that adds what was seen to the results once the replay has been verified.
 */
export async function inspect(
  facts: Facts,
  inspection: Inspection,
  before: State,
  others: Candidate[] = [],
): Promise<() => void> {
  const { collector, grantees, privileges, isExploring } = inspection;
  const { recording, recorder, title, isMadeUp } = facts;
  if (placesIn(recording).length + others.length === 0) {
    // No rule applies to it, but a trial may yet show a forgery in it, whose severity depends on who can call it.
    const reach = isExploring && (await privileges.reachOfCall(facts, before));
    return () => void (reach && collector.addCall(facts.kind, { ...summaryOf(facts), reach }));
  }
  const candidates = [...(await candidatesIn(facts, inspection)), ...others];
  const shown = candidates.filter(({ ignoredBy }) => !ignoredBy);
  const keys = [...new Set(shown.map(({ key }) => key))];
  const kind = [facts.kind, ...keys].join();

  const graph =
    (!isMadeUp || keys.length > 0) && collector.wantsPicture(kind, title, keys) ? graphOf(facts) : undefined;
  for (const node of graph?.nodes ?? []) {
    node.readers = [];
    for (const address of new Set([...facts.actors, ...grantees.of(node.handle)])) {
      const access = await recorder.taskManager.access(node.handle, address);
      if (access.public) node.readers = ["everyone"];
      else if (access.persisted) node.readers.push(await facts.nameAny(address));
    }
  }

  const access = isMadeUp ? [] : await accessRows(facts, grantees);

  // To tell who can make the call, it is run again. That is slow, so it is done only where a finding may depend on it.
  const summary = summaryOf(facts);
  const matters = shown.length + summary.sets.length > 0 || isExploring;
  const isSettled = collector.results.calls[facts.kind]?.reach === "anyone";
  const reach = !matters ? undefined : isSettled ? "anyone" : await privileges.reachOfCall(facts, before);

  return () => {
    if (reach !== undefined) collector.addCall(facts.kind, { ...summary, reach });
    for (const row of access) collector.addAccess(rowKey(row), row);
    for (const candidate of candidates) collector.addCandidate(candidate);
    noteCoverage(facts, collector);
    const sourceless = placesIn(recording).filter(({ code }) => code === undefined);
    for (const address of new Set(sourceless.map((place) => place.address)))
      collector.addNotChecked(`The contract at ${shortAddress(address)}`, "this project has no source for its code");
    collector.addKind(kind, graph && withFindings(graph, shown));
    collector.addTransaction();
  };
}

/** Tells the rules of a transaction without having them check it. */
export function remember(facts: Facts, inspection: Inspection): void {
  inspection.privileges.noteUsers(facts);
  for (const { transaction } of rulesOf(inspection)) transaction!.remember?.(facts, inspection.journal);
}

function rulesOf({ rules, isExploring }: Inspection): TransactionRule[] {
  return rules.filter(({ transaction }) => transaction && (isExploring || !transaction.needsExplore));
}

async function candidatesIn(facts: Facts, inspection: Inspection): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const rule of rulesOf(inspection)) {
    const violations = await rule.transaction!.check(facts, inspection.journal);
    const hasWitness = violations.length > 0 && (facts.isMadeUp || rule.transaction!.needsExplore);
    const witness = hasWitness ? facts.witness() : undefined;
    for (const candidate of violations.flatMap((violation) => candidatesOf(rule, violation, facts)))
      candidates.push({ ...candidate, witness });
  }
  remember(facts, inspection);
  return candidates;
}

function noteCoverage({ recording, sites }: Facts, collector: Collector): void {
  for (const [{ name, operands }, site] of sites) {
    if (name === "select" && site?.call?.name === "select")
      collector.addSelect(site.source.name, site.offset, recording.values.get(operands[0]) !== 0n);
  }
  Object.assign(collector.results.ran, functionsAt(callPlacesIn(recording)));
}

/** The functions that were running at these places, by `sourceKey`. */
export function functionsAt(places: Place[]): Record<string, true> {
  const found: Record<string, true> = {};
  for (const position of new Set(places.flatMap(positionsOf))) {
    const definition = innermost(position.source.outline.functions, position);
    if (definition !== undefined) found[sourceKey(position.source.name, definition.start)] = true;
  }
  return found;
}
