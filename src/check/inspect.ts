import { createHash } from "node:crypto";
import type { ProjectSources } from "../sources/project-sources";
import { accountNames, shortAddress } from "./account-names";
import type { Collector } from "./collector";
import type { MinedTransaction } from "./evm/block-replay";
import type { State } from "./evm/state";
import { graphOf } from "./graph";
import { isIgnored } from "./ignores";
import type { RecentGrantees } from "./recent-grantees";
import type { Recorder } from "./recording/recorder";
import { placesIn, type Recording } from "./recording/recording";
import { findingKey } from "./results";
import { inputMadePublic } from "./rules/input-made-public";
import type { Breach } from "./rules/rule";
import { storedWithoutAccess } from "./rules/stored-without-access";
import { uncheckedHandle } from "./rules/unchecked-handle";
import { wrappedValue } from "./rules/wrapped-value";
import { callSite, type Site } from "./site";

const RULES = [storedWithoutAccess, uncheckedHandle, inputMadePublic, wrappedValue];

interface Surroundings {
  state: State;
  sources: ProjectSources;
  collector: Collector;
  grantees: RecentGrantees;
}

export interface Inspection {
  title: string;
  /** Whether it shows a finding that no transaction has shown yet. */
  hasNews: boolean;
  /** Adds what was seen to the results. */
  commit(): void;
}

/** Applies the rules to a transaction that has just been replayed. Gives nothing if it touched no encrypted value. */
export async function inspect(
  transaction: MinedTransaction,
  recorder: Recorder,
  { state, sources, collector, grantees }: Surroundings,
): Promise<Inspection | undefined> {
  const recording = await recorder.finish();
  const places = placesIn(recording);
  if (places.length === 0) return undefined;

  const title = await titleOf(transaction, state, sources, recording);
  const nameOf = accountNames(transaction, recording, state, sources);
  const actors = new Set([
    ...places.map(({ address }) => address),
    ...recording.foreignUses.map(({ supplier }) => supplier.party),
  ]);
  const names = new Map<string, string>();
  for (const address of actors) names.set(address, await nameOf(address));
  const breaches = RULES.flatMap((rule) => rule(recording, (address) => names.get(address)!));
  const placed = breaches.flatMap(({ site, ...breach }) =>
    site ? { ...breach, site, key: findingKey(breach.rule, site.location), ignored: isIgnored(breach.rule, site) } : [],
  );
  const shown = placed.filter(({ ignored }) => !ignored);
  const keys = [...new Set(shown.map(({ key }) => key))];

  const sites = recording.operations.map(callSite);
  const path = recording.operations.map(
    ({ name }, index) => `${name} ${sites[index]?.source.name}:${sites[index]?.offset}`,
  );
  const kind = createHash("sha1")
    .update([title, ...path, ...keys].join("\n"))
    .digest("hex");
  const byHandle = new Map<bigint, string[]>();
  for (const { handle, key } of shown) byHandle.set(handle, [...new Set(byHandle.get(handle)).add(key)]);
  grantees.note(recording);
  const readersOf = async (handle: bigint): Promise<string[]> => {
    const readers: string[] = [];
    for (const address of new Set([...actors, transaction.from.toLowerCase(), ...grantees.of(handle)])) {
      const access = await recorder.taskManager.access(handle, address);
      if (access.public) return ["everyone"];
      if (access.persisted) readers.push(await nameOf(address));
    }
    return readers;
  };
  const graph = collector.wantsPicture(kind, title, keys) && (await graphOf(recording, byHandle, readersOf));

  const commit = (): void => {
    for (const breach of placed) {
      if (breach.ignored) collector.results.ignored[breach.key] = true;
      else collector.addFinding(breach.key, findingOf(breach, breach.site));
    }
    recording.operations.forEach(({ name, operands }, index) => {
      const site = sites[index];
      if (name !== "select" || site?.call?.name !== "select") return;
      collector.addSelect(site.source.name, site.offset, recording.values.get(operands[0]) !== 0n);
    });
    for (const address of new Set(places.filter(({ code }) => code === undefined).map((place) => place.address))) {
      collector.addNotChecked(`The contract at ${shortAddress(address)}`, "this project has no source for its code");
    }
    const operations = recording.operations.filter(({ name }) => name !== "input").length;
    collector.addKind(kind, graph ? { title, operations, ...graph } : undefined);
    collector.addTransaction();
  };
  return { title, hasNews: keys.some((key) => !(key in collector.results.findings)), commit };
}

/** `Token.transfer`, for a call through a proxy too. */
export async function titleOf(
  { to, input }: MinedTransaction,
  state: State,
  sources: ProjectSources,
  recording?: Recording,
): Promise<string> {
  if (!to) return `new ${sources.recognise(input, "creation")?.contract.name ?? "contract"}`;
  const address = to.toLowerCase();
  const entry = sources.recognise(await state.code(address));
  const ran = (recording ? placesIn(recording) : [])
    .filter((place) => place.address === address)
    .map(({ code }) => code);
  const selector = input.slice(2, 10);
  const contract = [entry, ...ran].find((code) => code?.contract.signatures.has(selector))?.contract;
  if (contract === undefined)
    return `${entry?.contract.name ?? shortAddress(address)}.${selector ? `0x${selector}` : "receive"}`;
  return `${contract.name}.${contract.signatures.get(selector)!.split("(")[0]}`;
}

function findingOf(
  { rule, message, fix }: Breach,
  { location, source, inside }: Site,
): Parameters<Collector["addFinding"]>[1] {
  const where = inside === undefined ? "" : ` It happens at ${inside.file}:${inside.line}.`;
  return { rule, ...location, message: message + where, fix, source: source.lineText(location.line) };
}
