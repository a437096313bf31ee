import { isLarge } from "../../../../circuit/wrapping";

import { mayBeHandle } from "../../../../replay/recording/task-manager";
import { leavesOf } from "../../../facts/abi/calls";
import type { Entrance } from "../../../facts/abi/functions";
import { STRANGER } from "../world/contracts";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import type { Sent } from "../world/execution";
import type { World } from "../world/world";

/** A branch by its number, or anything else in words. */
export type Feature = number | string;

/** What sets one call of a function apart from another. */
export interface Profile {
  entrance?: Entrance;
  features: Feature[];
  /** Those that a rule may report. */
  risks: string[];
}

/** Later ones are most often further rounds of a loop, which would make every call new. */
const FIRST_OPERATIONS = 64;
/** One call that takes a risk may be sound by chance. */
const HEARINGS_OF_A_RISK = 3;

/** To be asked while the call is being looked at. */
export function profileOf(sent: Sent, world: World): Profile {
  const { call, trace } = sent;
  const { state, ledger } = world;
  const features: Feature[] = [...trace.branches];
  const risks: string[] = [];
  // What a stranger changes for another account may be the first step of two.
  if (call?.from === STRANGER && !trace.usesTaskManager) {
    const accounts = [...trace.writes.values()].flatMap((write) => trace.paths.of(write).accounts);
    if (accounts.some((account) => world.cast.isAccount(account))) features.push("meddles");
  }

  const arms = new Set<string>();
  const wraps = new Set<string>();
  for (const [index, operation] of trace.operations.slice(0, FIRST_OPERATIONS).entries()) {
    if (operation.name === "select") arms.add(`select ${index} ${state.plaintextOf(operation.operands[0])}`);
    else if (state.wraps(operation)) wraps.add(`wrap ${index}`);
  }
  features.push(...arms);
  if (wraps.size > 0) risks.push([...wraps, ...arms].join());

  // What other inputs can do to a stored value depends on how it was made.
  for (const load of trace.loads)
    if (ledger.secrets.has(load.word))
      features.push(`${ledger.makers.get(load.word)} in ${trace.paths.of(load).variable}`);

  features.push(...largeStoresIn(sent, world).map(({ variable }) => `large ${variable}`));

  const used = new Set([
    ...trace.operations.flatMap(({ operands }) => operands),
    ...trace.grants.map(({ handle }) => handle),
  ]);
  for (const leaf of call && used.size > 0 ? leavesOf(call.args) : []) {
    if (leaf.kind !== "word" || !mayBeHandle(leaf.word)) continue;
    const handle =
      leaf.slot === undefined ? leaf.word : (trace.writes.get(leaf.slot)?.before ?? state.peek(leaf.slot)!);
    if (used.has(handle) && !ledger.wasGranted(handle, call!.from)) risks.push(`foreign ${leaf.shape.name}`);
  }
  return { entrance: call?.entrance, features, risks };
}

/** Where a call left a number that a later one may make wrap. */
export function largeStoresIn({ trace }: Sent, { ledger, state }: World): SlotPath[] {
  return [...trace.writes.values()]
    .filter(({ word }) => ledger.isHandle(word) && isLarge(word, state.plaintextOf(word)!))
    .map((write) => trace.paths.of(write));
}

/** Remembers what each function has been seen to do. */
export class Novelty {
  /** How often each was met. */
  private readonly seen = new Map<Entrance | undefined, Map<Feature, number>>();
  private readonly spoiling = new Set<string>();

  isNew(profile: Profile): boolean {
    const { entrance, features, risks } = profile;
    const seen = this.seen.get(entrance);
    if (seen === undefined || features.some((feature) => !seen.has(feature))) return true;
    const hearings = risks.length > 0 && this.isSpoiling(profile) ? 1 : HEARINGS_OF_A_RISK;
    return risks.some((risk) => (seen.get(risk) ?? 0) < hearings);
  }

  add({ entrance, features, risks }: Profile): void {
    const seen = this.seen.get(entrance) ?? this.seen.set(entrance, new Map()).get(entrance)!;
    for (const feature of [...features, ...risks]) seen.set(feature, (seen.get(feature) ?? 0) + 1);
  }

  /** Whether a call that went the same way has shown a finding. */
  isSpoiling(profile: Profile): boolean {
    return this.spoiling.size > 0 && this.spoiling.has(courseOf(profile));
  }

  addSpoiling(profile: Profile): void {
    this.spoiling.add(courseOf(profile));
  }
}

function courseOf({ entrance, features, risks }: Profile): string {
  const sum = features.reduce<number>(
    (hash, feature) => (typeof feature === "number" ? (Math.imul(hash, 31) + feature) | 0 : hash),
    0,
  );
  return `${entrance?.title} ${risks.length > 0 ? risks.join() : sum}`;
}
