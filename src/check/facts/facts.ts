import { createHash } from "node:crypto";
import type { Transaction } from "../../mocks/blocks/mined";
import type { State } from "../../replay/evm/state";
import type { Recorder } from "../../replay/recording/recorder";
import { type Operation, type Place, placesIn, type Recording } from "../../replay/recording/recording";
import { type CallSite, callSite } from "../../replay/site";
import type { CompiledContract } from "../../sources/compiled-code";
import { functionName } from "../../sources/function-name";
import type { ProjectSources } from "../../sources/project-sources";
import type { Witness } from "../model/witness";
import { accountNames, type NameOf } from "./account-names";
import { accountText } from "./actors";
import type { RecentGrantees } from "./recent-grantees";
import { witnessOfTransaction } from "./steps";

/** A transaction that has just been replayed, with the names and lines that a finding needs. */
export interface Facts {
  transaction: Transaction;
  recorder: Recorder;
  recording: Recording;
  /** `Token.transfer` */
  title: string;
  /** Equal for transactions that make the same call and run the same operations. */
  kind: string;
  sites: Map<Operation, CallSite | undefined>;
  /** The accounts that had a part in it, which `nameOf` knows. */
  actors: string[];
  nameOf(address: string): string;
  nameAny: NameOf;
  /** The contracts whose code acted for an account in this transaction: a proxy, and then its implementation. */
  contractsAt(address: string): CompiledContract[];
  /** Whether this transaction or a recent one granted the handle to anyone. */
  wasGranted(handle: bigint): boolean;
  sources: ProjectSources;
  /** Whether the checker made the call up. */
  isMadeUp: boolean;
  /** The calls that lead here, as they were sent. */
  witness(): Witness;
}

/** Gives nothing if the transaction touched no encrypted value. */
export async function factsOf(
  recorder: Recorder,
  recording: Recording,
  sources: ProjectSources,
  grantees?: RecentGrantees,
): Promise<Facts | undefined> {
  if (placesIn(recording).length + recording.readings.length === 0) return undefined;
  return anyFactsOf(recorder, recording, sources, grantees);
}

/** For a transaction that may have touched no encrypted value, as one that skips the check of a decryption. */
export async function anyFactsOf(
  recorder: Recorder,
  recording: Recording,
  sources: ProjectSources,
  grantees?: RecentGrantees,
): Promise<Facts> {
  const { state, surroundings } = recorder.machine;
  const { transaction } = surroundings;
  const { operations, readings, calls, handovers, foreignUses, grants, payments } = recording;
  const places = [...placesIn(recording), ...handovers.map(({ place }) => place)];
  if (places.length + readings.length === 0)
    places.push(...calls.map(({ address, code }) => ({ address, code: code(), stack: [] })));
  const title = await titleOf(transaction, state, sources, places);
  const nameAny = accountNames(transaction, places, state, sources);
  const actors = new Set([
    ...places.map(({ address }) => address),
    ...handovers.map(({ to }) => to),
    ...payments.map(({ to }) => to),
    ...foreignUses.map(({ supplier }) => supplier.party),
    transaction.from.toLowerCase(),
  ]);
  const names = new Map<string, string>();
  for (const address of actors) names.set(address, await nameAny(address));

  const sites = new Map(operations.map((operation) => [operation, callSite(operation)]));
  const path = [...sites, ...readings.map((reading) => [{ name: "reading" }, callSite(reading)] as const)].map(
    ([{ name }, site]) => `${name} ${site?.source.name}:${site?.offset}`,
  );
  grantees?.note(recording);
  return {
    transaction,
    recorder,
    recording,
    title,
    kind: createHash("sha1")
      .update([title, ...path].join("\n"))
      .digest("hex"),
    sites,
    actors: [...actors],
    nameAny,
    contractsAt: (address) => contractsAt(address, places),
    sources,
    nameOf: (address) => names.get(address) ?? accountText(address),
    isMadeUp: false,
    witness: () => witnessOfTransaction(title, surroundings, recording, sources),
    wasGranted: (handle) =>
      grants.some((grant) => grant.handle === handle && grant.kind !== "transient") ||
      (grantees?.of(handle).length ?? 0) > 0,
  };
}

export async function titleOf(
  transaction: Transaction,
  state: State,
  sources: ProjectSources,
  places: Place[] = [],
): Promise<string> {
  const address = transaction.to?.toLowerCase();
  const entry = address
    ? sources.recognise(await state.code(address))
    : sources.recognise(transaction.input, "creation");
  return functionName(transaction, [
    entry?.contract,
    ...contractsAt(address, places).filter(({ isLibrary }) => !isLibrary),
  ]);
}

function contractsAt(address: string | undefined, places: Place[]): CompiledContract[] {
  const outermostFirst = ({ code, delegator }: Place): CompiledContract[] => [
    ...(delegator ? outermostFirst(delegator) : []),
    ...(code ? [code.contract] : []),
  ];
  return [...new Set(places.filter((place) => place.address === address).flatMap(outermostFirst))];
}
