import { isHexString, type Result } from "ethers";
import type { Readout, ValueOf } from "../../../../check/engines/invariants/invariant";
import type { StateReads } from "../../../../check/engines/invariants/state-reads";
import { CofheError } from "../../../../protocol/cofhe-error";
import { isPlainObject } from "../../../../protocol/records";
import { mayBeHandle } from "../../../../replay/recording/task-manager";
import { plaintextOf } from "../wording";

/** Makes a part of the values. It is run for thousands of inputs, so all that can be decided once has been. */
type Builder = (valueOf: ValueOf) => unknown;

const DEEPEST = 32;

/** Waits for each promise in what a test's function has read, and finds the handles in it. */
export async function readoutOf(read: unknown, reads: StateReads): Promise<Readout> {
  const handles: bigint[] = [];

  const builderOf = async (pending: unknown, depth: number): Promise<Builder> => {
    const value: unknown = await pending;
    if (depth > DEEPEST)
      throw new CofheError(
        "InvalidArguments",
        `the values of expectInvariant are nested over ${DEEPEST} deep, or contain themselves.`,
      );
    const all = (parts: unknown[]): Promise<Builder[]> => Promise.all(parts.map((part) => builderOf(part, depth + 1)));
    if (Array.isArray(value)) {
      const names = namesOf(value);
      const parts = await all([...value]);
      return (valueOf) =>
        withNames(
          parts.map((part) => part(valueOf)),
          names,
        );
    }
    if (isPlainObject(value) || value instanceof Map) {
      const entries = value instanceof Map ? [...value] : Object.entries(value);
      const parts = await all(entries.map(([, part]) => part));
      return (valueOf) => {
        const built = entries.map(([key], at) => [key, parts[at](valueOf)] as const);
        return value instanceof Map ? new Map(built) : Object.fromEntries(built);
      };
    }
    const word = typeof value === "bigint" ? value : isHexString(value, 32) ? BigInt(value) : undefined;
    if (word === 0n) return () => 0n;
    if (word === undefined || !mayBeHandle(word)) return () => value;
    if ((await reads.plaintextOf(word)) === undefined) {
      if (reads.isDeclaredHandle(word)) throw new UnknownHandle(word);
      return () => value;
    }
    handles.push(word);
    return (valueOf) => plaintextOf(word, valueOf(word));
  };

  return { handles, valuesWith: await builderOf(read, 0) };
}

/** A handle that has no value here, as one from before a fork. */
export class UnknownHandle extends Error {
  constructor(readonly handle: bigint) {
    super();
  }
}

/** An array that also has its items under their names, as ethers gives a struct. */
export function withNames(items: unknown[], names: string[]): unknown[] {
  for (const [at, name] of names.entries())
    if (name !== "" && !(name in items)) Object.defineProperty(items, name, { value: items[at] });
  return items;
}

function namesOf(list: unknown[]): string[] {
  try {
    const names = "toObject" in list ? Object.keys((list as Result).toObject()) : [];
    return names.length === list.length ? names : [];
  } catch {
    // Its items have no names.
    return [];
  }
}
