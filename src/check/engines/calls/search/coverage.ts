import { isLarge } from "../../../../circuit/wrapping";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import { leavesOf } from "../../../facts/abi/calls";
import type { ContractFunction } from "../../../facts/abi/functions";
import type { Risk } from "../hook";
import type { Execution } from "../world/execution";
import type { SlotChange, Tracer } from "../world/tracer";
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
    .map((load) => `${provenance.makers.get(load.word)?.name} in ${trace.paths.of(load).variable}`);
  return {
    fn: call?.fn,
    features: [...trace.branches, ...selectArmsIn(sent, world), ...origins, shapeOf(sent, world), ...features],
    risks: risks.map(({ key }) => key),
  };
}

/** Its graph of operations, its decryptions, and how each value that it stored has changed. */
function shapeOf(sent: Execution, world: World): string {
  const { state, provenance } = world;
  const { transaction, trace } = sent;
  const operations = firstOperationsIn(sent);
  const numbers = new Map<bigint, number>();
  const numbered = (handle: bigint): string => {
    if (numbers.has(handle)) return String(numbers.get(handle));
    numbers.set(handle, numbers.size);
    return provenance.secrets.has(handle) ? "secret" : "known";
  };
  const graph = operations.map(({ name, handle, operands }) => [name, ...operands.map(numbered), numbered(handle)]);
  const stores = [...trace.writes.values()]
    .filter(({ word }) => state.isHandle(word))
    .map((write) => {
      const { variable, accounts } = trace.paths.of(write);
      const whose = accounts.map((account) => account === transaction.from.toLowerCase());
      return [variable, whose, changeIn(write, world), provenance.isGranted(write.word, write.address, trace)].join();
    });
  // A rule may have nothing to show of a value that is zero.
  const subjects = [...trace.grants.map(({ handle }) => handle), ...trace.decrypted];
  const hasValues = subjects.some((handle) => state.plaintextOf(handle) !== 0n);
  const isSigned = leavesOf(sent.call?.args ?? []).some(({ kind }) => kind === "signature");
  return [...graph, ...new Set(stores), trace.decrypted.length > 0, isSigned, hasValues].join(" ");
}

/** A step of one may be a counter's, and then tells nothing of a payment. */
function changeIn({ before, word }: SlotChange, { state }: World): string {
  const step = state.plaintextOf(word)! - (state.isHandle(before) ? state.plaintextOf(before)! : 0n);
  return step >= -1n && step <= 1n ? String(step) : step > 0n ? "rose" : "fell";
}

/** Later ones are most often further rounds of a loop, which would make every call new. */
export function firstOperationsIn({ trace }: Execution): Tracer["operations"] {
  return trace.operations.slice(0, LIMITS.coveredOperations);
}

/** @param isOther Whether to give the arms that it did not take. */
export function selectArmsIn(sent: Execution, { state }: World, isOther = false): string[] {
  return firstOperationsIn(sent).flatMap(({ name, operands }, index) =>
    name === "select" ? `select ${index} ${(state.plaintextOf(operands[0]) === 0n) === isOther}` : [],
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

  has(fn: ContractFunction, feature: Feature): boolean {
    return this.seen.get(fn)?.has(feature) === true;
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
