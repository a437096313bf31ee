import { shortAddress } from "../../../protocol/short-address";
import { innermost } from "../../../sources/span";
import { accessRows } from "../../access/rows";
import type { Collector } from "../../model/collector";
import { graphOf, withFindings } from "../../facts/graph";
import { placed } from "../../model/finding";
import { callPlacesIn, type Place, placesIn } from "../../../replay/recording/recording";
import { inputMadePublic } from "../../rules/input-made-public";
import type { Breach } from "../../model/rule";
import { storedWithoutAccess } from "../../rules/stored-without-access";
import { uncheckedHandle } from "../../rules/unchecked-handle/foreign-uses";
import { wrappedValue } from "../../rules/wrapped-value/index";
import type { Scene } from "../../facts/facts";
import { factsOf, grounded } from "../../severity/grounds";
import type { Privileges } from "../../facts/privileges";
import type { RecentGrantees } from "../../facts/recent-grantees";
import type { State } from "../../../replay/evm/state";
import { positionsOf } from "../../../replay/site";

const RULES = [storedWithoutAccess, uncheckedHandle, inputMadePublic, wrappedValue];

interface Means {
  collector: Collector;
  grantees: RecentGrantees;
  privileges: Privileges;
  /** Set under `--explore`, where any call may turn out to be part of a witness. */
  explorer?: object;
  /** Set for calls that no test made. They add no access, and are drawn only for a finding. */
  isMadeUp?: boolean;
}

/**
 * Applies the rules to a transaction.
 * @param explored What the rules of `--explore` found in it as it is.
 * @param before The state that it started on.
 * @returns A function that adds what was seen to the results once the replay has been verified.
 */
export async function inspect(
  scene: Scene,
  explored: Breach[],
  { collector, grantees, privileges, explorer, isMadeUp }: Means,
  before: State,
): Promise<() => void> {
  const { recording, recorder, title } = scene;
  if (placesIn(recording).length === 0) {
    // No rule applies to it, but a trial may yet show a forgery in it, whose severity depends on who can call it.
    const reach = explorer && (await privileges.reachOf(recorder.machine.surroundings, before));
    return () => void (reach && collector.addCall(scene.kind, { ...factsOf(scene), reach }));
  }
  const breaches = [...RULES.flatMap((rule) => rule(recording, scene)), ...explored]
    .flatMap(placed)
    .map((breach) => grounded(breach, scene));
  const shown = breaches.filter(({ isIgnored }) => !isIgnored);
  const keys = [...new Set(shown.map(({ key }) => key))];
  const kind = [scene.kind, ...keys].join();

  const graph =
    (!isMadeUp || keys.length > 0) && collector.wantsPicture(kind, title, keys) ? graphOf(scene) : undefined;
  for (const node of graph?.nodes ?? []) {
    node.readers = [];
    for (const address of new Set([...scene.actors, ...grantees.of(node.handle)])) {
      const access = await recorder.taskManager.access(node.handle, address);
      if (access.public) node.readers = ["everyone"];
      else if (access.persisted) node.readers.push(await scene.nameAny(address));
    }
  }

  const access = isMadeUp ? [] : await accessRows(scene, grantees);

  // Running it again is the dear part, so it is left out where no finding can depend on it, or the answer is in.
  const facts = factsOf(scene);
  const matters = shown.length + facts.sets.length > 0 || explorer !== undefined;
  const isSettled = collector.results.calls[scene.kind]?.reach === "anyone";
  const reach = !matters
    ? undefined
    : isSettled
      ? "anyone"
      : await privileges.reachOf(recorder.machine.surroundings, before);

  return () => {
    if (reach !== undefined) collector.addCall(scene.kind, { ...facts, reach });
    for (const row of access) collector.addAccess(row);
    for (const breach of breaches) collector.addFinding(breach);
    noteCoverage(scene, collector);
    const sourceless = placesIn(recording).filter(({ code }) => code === undefined);
    for (const address of new Set(sourceless.map((place) => place.address)))
      collector.addNotChecked(`The contract at ${shortAddress(address)}`, "this project has no source for its code");
    collector.addKind(kind, graph && withFindings(graph, shown));
    collector.addTransaction();
  };
}

function noteCoverage({ recording, sites }: Scene, collector: Collector): void {
  for (const [{ name, operands }, site] of sites) {
    if (name === "select" && site?.call?.name === "select")
      collector.addSelect(site.source.name, site.offset, recording.values.get(operands[0]) !== 0n);
  }
  noteRan(callPlacesIn(recording), collector);
}

export function noteRan(places: Place[], collector: Collector): void {
  for (const position of new Set(places.flatMap(positionsOf))) {
    const definition = innermost(position.source.outline.functions, position);
    if (definition !== undefined) collector.addRan(position.source.name, definition.start);
  }
}
