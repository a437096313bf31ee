import { typeName } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import type { CompiledCode } from "../../sources/compiled-code";
import type { Position } from "../../sources/source-map";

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
  place: Place;
}

export interface Grant {
  kind: "lasting" | "transient" | "public" | "decrypt";
  handle: bigint;
  /** Absent for everyone. */
  account?: string;
  place: Place;
}

/** A handle that a slot holds when the transaction ends. */
export interface Store {
  handle: bigint;
  /** What the slot held before the transaction. */
  replaced: bigint;
  isUsable: boolean;
  place: Place;
}

/** Who handed a word to a contract. */
export interface Supplier {
  party: string;
  as: "argument" | "result";
  /** For a result, where the contract was when it asked for it. */
  call?: () => Position[];
  /** Set if the contract stored it in an earlier transaction. */
  earlier?: boolean;
}

/** The first use of a handle that its supplier had no access to. */
export interface ForeignUse {
  handle: bigint;
  supplier: Supplier;
  use: Operation | Grant;
  /** Whether the contract had found that some third account may use it. */
  checkedOther: boolean;
}

/** What one transaction did with encrypted values, less what was reverted within it. */
export interface Recording {
  operations: Operation[];
  grants: Grant[];
  stores: Store[];
  foreignUses: ForeignUse[];
  /** The plaintext of each handle above. On a fork, one from before it may have none. */
  values: Map<bigint, bigint>;
  isInEvent(handle: bigint): boolean;
}

export function placesIn({ operations, grants, stores }: Recording): Place[] {
  return [...operations, ...grants, ...stores].map(({ place }) => place);
}

export function typeNameOf(handle: bigint): string {
  return typeName(typeOf(handle));
}
