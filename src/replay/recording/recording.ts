import { typeName } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import type { CompiledCode } from "../../sources/compiled-code";
import type { Position } from "../../sources/source-map";
import type { Payment } from "../evm/machine";
import type { SlotPaths } from "./slot-paths";

/** Where a contract was when it did something. */
export interface Place {
  /** The contract that acted: behind a proxy, the proxy. */
  address: string;
  /** Absent if the project has no source for it. */
  code?: CompiledCode;
  /** The position in each open function, outermost first. */
  stack: Position[];
  /** The code that delegated to this code. */
  delegator?: Place;
}

export interface Operation {
  /** The name in the network's event, or `input`. */
  name: string;
  handle: bigint;
  operands: bigint[];
  /** For an input, the account that it was verified for. */
  account?: string;
  place: Place;
}

/**
 * Where a contract got a handle: from an operation, or from a slot. Equal operations give equal handles, so only this
 * tells two values apart. Within a transaction, each operation and each slot has one such object.
 */
export interface Origin {
  /** The `slotKey` of a slot that an earlier transaction wrote. */
  slot?: string;
}

/** A handle, as one value among those that share it. */
export interface Instance {
  handle: bigint;
  /** Absent for one from a transaction's data or an immutable. */
  origin?: Origin;
}

export interface Grant extends Instance {
  kind: "lasting" | "transient" | "public" | "decrypt";
  /** Absent for everyone. */
  account?: string;
  place: Place;
}

/** A decrypted value that came on chain. */
export interface Reading {
  handle: bigint;
  value: bigint;
  /** Absent if the contract fetched the value from the task manager. */
  signature?: string;
  /** False where a `Safe` function answered that the signature is wrong. */
  isValid: boolean;
  isPublished?: boolean;
  /** Absent if an account sent it straight to the task manager. */
  place?: Place;
}

/** A handle that a slot or an immutable holds when the transaction ends. */
export interface Store extends Instance {
  /** Absent for an immutable. */
  slot?: WrittenSlot;
  isUsable: boolean;
  /** Whether the contract had access within the transaction, and so could have granted it. */
  isGrantable: boolean;
  place: Place;
}

/** A slot of a contract's storage that the transaction wrote. */
export interface WrittenSlot {
  address: string;
  index: bigint;
  /** What it held before the transaction. */
  before: bigint;
  word: bigint;
  /** Whether the contract had read it first. */
  wasRead: boolean;
}

/** A call that ran code, with its data. */
export interface RanCall {
  address: string;
  sender: string;
  data: Buffer;
  /** The program counters that it went through. The task manager's are not kept. */
  trail: number[];
  code(): CompiledCode | undefined;
}

/** A call in which one contract passed handles to another. */
export interface Handover {
  place: Place;
  to: string;
  given: bigint[];
  /** The handles in the result. */
  answered: bigint[];
  /** The operations that ran within the call. */
  operations: Operation[];
}

/** Who handed a word to a contract. */
export interface Supplier {
  party: string;
  as: "argument" | "result";
  /** For a result, where the contract was when it asked for it. */
  call?: () => Position[];
  /** Set if the contract stored it in an earlier transaction. */
  earlier?: boolean;
  /** Set if the party is a contract that only passed on what it had been handed. */
  passed?: { handover: Handover; from: Supplier };
}

/** The first use of a handle that its supplier had no access to. */
export interface ForeignUse {
  handle: bigint;
  supplier: Supplier;
  use: Operation | Grant;
  /** Which of the operands it was. */
  operand: number;
  /** Set if another contract used it, on the access of the one that passed it on here. */
  handover?: Handover;
  /** Whether a contract had found that some third account may use it. */
  checkedOther: boolean;
}

export type ReadSlot = Pick<WrittenSlot, "address" | "index" | "word">;

/** What one transaction did with encrypted values, less what was reverted within it. */
export interface Recording {
  operations: Operation[];
  grants: Grant[];
  readings: Reading[];
  stores: Store[];
  /** The handles that a slot held for a while, until the transaction wrote something else there. */
  overwritten: Array<Instance & { key: string }>;
  /** In the order in which they began. */
  calls: RanCall[];
  handovers: Handover[];
  foreignUses: ForeignUse[];
  /** The handles that came from outside a contract and were used, each with a contract that used it. */
  supplied: Map<bigint, string>;
  /** Each call of a contract that gave handles back. */
  returned: Array<{ address: string; handles: bigint[]; output: Buffer; isOutermost: boolean }>;
  /** The words of events and of the transaction's result that have an origin. `log` counts the transaction's events. */
  shown: Array<Instance & { log?: number }>;
  payments: Payment[];
  /** By `slotKey`, without the task manager's. */
  slots: Map<string, WrittenSlot>;
  /** The same for those that it read, each with the word that it read last. */
  reads: Map<string, ReadSlot>;
  /** The plaintext of each handle above. On a fork, one from before it may have none. */
  values: Map<bigint, bigint>;
  /** Which variable a slot is. */
  paths: SlotPaths;
  /** In an event of this contract, or else of any. */
  isInEvent(handle: bigint, address?: string): boolean;
}

/** Wherever a contract called the task manager to compute, grant or read. */
export function callPlacesIn({ operations, grants, readings }: Recording): Place[] {
  return [...operations, ...grants, ...readings].flatMap(({ place }) => place ?? []);
}

export function placesIn(recording: Recording): Place[] {
  return [...callPlacesIn(recording), ...recording.stores.map(({ place }) => place)];
}

/** A handle and all that these operations made from it. */
export function madeFrom(handle: bigint, operations: Array<Pick<Operation, "handle" | "operands">>): Set<bigint> {
  const made = new Set([handle]);
  for (const operation of operations)
    if (operation.operands.some((operand) => made.has(operand))) made.add(operation.handle);
  return made;
}

/** Some handles and all that these operations made them from. */
export function ancestorsOf(handles: bigint[], operations: Array<Omit<Operation, "place">>): Set<bigint> {
  const found = new Set(handles);
  for (const { handle, operands } of operations.toReversed())
    if (found.has(handle)) for (const operand of operands) found.add(operand);
  return found;
}

/** Whether two are one value, and not two that happen to have one handle. An unknown origin may be any. */
export function isSameValue(a: Instance, b: Instance): boolean {
  return a.handle === b.handle && (a.origin === b.origin || a.origin === undefined || b.origin === undefined);
}

/** The account that called into a contract. */
export function callerOf(contract: string, { calls }: Recording): string | undefined {
  return calls.find(({ address }) => address === contract)?.sender;
}

export function typeNameOf(handle: bigint): string {
  return typeName(typeOf(handle));
}
