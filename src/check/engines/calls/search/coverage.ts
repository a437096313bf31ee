import { isLarge } from "../../../../circuit/wrapping";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import type { ContractFunction } from "../../../facts/abi/functions";
import type { Risk } from "../hook";
import type { Execution } from "../world/execution";
import type { Tracer } from "../world/tracer";
import type { World } from "../world/world";
import { LIMITS } from "./weights";

/** A branch by its number, or anything else in words. */
export type Feature = number | string;

/** What sets one call of a function apart from another. */
export interface CallCoverage {
  fn?: ContractFunction;
  features: Feature[];
  /** Those that a rule may report. */
  risks: string[];
}

/**
 * To be asked while the call is being looked at.
 * @param features Those that the rules add.
 */
export function coverageOf(sent: Execution, world: World, features: string[], risks: Risk[]): CallCoverage {
  const { call, trace } = sent;
  const { provenance } = world;
  // What other inputs can do to a stored value depends on how it was made.
  const origins = trace.loads
    .filter(({ word }) => provenance.secrets.has(word))
    .map((load) => `${provenance.makers.get(load.word)} in ${trace.paths.of(load).variable}`);
  return {
    fn: call?.fn,
    features: [...trace.branches, ...selectArmsIn(sent, world), ...origins, ...features],
    risks: risks.map(({ key }) => key),
  };
}

/** Later ones are most often further rounds of a loop, which would make every call new. */
export function firstOperationsIn({ trace }: Execution): Tracer["operations"] {
  return trace.operations.slice(0, LIMITS.coveredOperations);
}

export function selectArmsIn(sent: Execution, { state }: World): string[] {
  return firstOperationsIn(sent).flatMap(({ name, operands }, index) =>
    name === "select" ? `select ${index} ${state.plaintextOf(operands[0])}` : [],
  );
}

/** Where a call left a number that a later one may make wrap. */
export function largeStoresIn({ trace }: Execution, { state }: World): SlotPath[] {
  return [...trace.writes.values()]
    .filter(({ word }) => state.isHandle(word) && isLarge(word, state.plaintextOf(word)!))
    .map((write) => trace.paths.of(write));
}

/** Remembers what each function has been seen to do. */
export class Coverage {
  /** How often each was met. */
  private readonly seen = new Map<ContractFunction | undefined, Map<Feature, number>>();
  private readonly spoiling = new Set<string>();

  isNew(covered: CallCoverage): boolean {
    const { fn, features, risks } = covered;
    const seen = this.seen.get(fn);
    if (seen === undefined || features.some((feature) => !seen.has(feature))) return true;
    const checks = risks.length > 0 && this.isSpoiling(covered) ? 1 : LIMITS.checksOfARisk;
    return risks.some((risk) => (seen.get(risk) ?? 0) < checks);
  }

  add({ fn, features, risks }: CallCoverage): void {
    const seen = this.seen.get(fn) ?? this.seen.set(fn, new Map()).get(fn)!;
    for (const feature of [...features, ...risks]) seen.set(feature, (seen.get(feature) ?? 0) + 1);
  }

  /** Whether a call that went the same way has shown a finding. */
  isSpoiling(covered: CallCoverage): boolean {
    return this.spoiling.size > 0 && this.spoiling.has(pathOf(covered));
  }

  addSpoiling(covered: CallCoverage): void {
    this.spoiling.add(pathOf(covered));
  }
}

function pathOf({ fn, features, risks }: CallCoverage): string {
  const sum = features.reduce<number>(
    (hash, feature) => (typeof feature === "number" ? (Math.imul(hash, 31) + feature) | 0 : hash),
    0,
  );
  return `${fn?.title} ${risks.length > 0 ? risks.join() : sum}`;
}
