import type { Addressable } from "ethers";
import type { HandleLike } from "../../../protocol/handle";
import type { AddressLike } from "../../../protocol/plaintext";

type Account = AddressLike | Addressable;

/** An address, or a signer, client or contract that knows its own, or a promise of one. */
export type AccountLike = Account | PromiseLike<Account>;

/** One account, or several who share what they know. */
export type Accounts = AccountLike | readonly AccountLike[];

export interface ForAllInputsOptions {
  /** Inputs that stay as they were, and accounts all of whose inputs do. */
  fixed?: ReadonlyArray<HandleLike | AccountLike>;
  /** How many sets of other inputs to try. Default 5,000, or fewer where over 1,000 values are computed. */
  runs?: number;
  /** Another seed tries other sets. Default 1. */
  seed?: number;
}

/** An `ebool` counts as 0 or 1, and an `eaddress` as its number. */
export interface InferableRange {
  min: bigint;
  max: bigint;
}

export interface InvariantOptions {
  /** The contracts to call. Default: all of the project's on the chain. */
  contracts?: readonly AccountLike[];
  /** Functions not to call: `"mint"`, `"Token.mint"`, `"mint(address,uint256)"`, or a method of an ethers contract. */
  except?: ReadonlyArray<string | { fragment: object }>;
  /** The accounts that send the calls. Default: those that the test has used, and some that it has not. */
  senders?: readonly AccountLike[];
  /** How many calls to make for each function. Default: about 200, within 20 seconds. */
  calls?: number;
  /** Another seed makes other calls. Default 1. */
  seed?: number;
}

/** An address in `accounts`. Unlike other strings, it is not taken for a handle when it is among the values. */
export type InvariantAccount = `0x${string}` & { readonly isAccount: true };

/** What the first function gave, with each promise waited for and each string as `Value`. */
type Resolved<Read, Value> = 0 extends 1 & Read
  ? Value
  : Read extends PromiseLike<infer Inner>
    ? Resolved<Inner, Value>
    : Read extends InvariantAccount
      ? `0x${string}`
      : Read extends string | bigint
        ? Value
        : Read extends ReadonlyMap<infer Key, infer Item>
          ? Map<Key, Resolved<Item, Value>>
          : Read extends readonly (infer Item)[]
            ? ResolvedList<Read, Item, Value>
            : Read extends object
              ? { -readonly [Key in keyof Read]: Resolved<Read[Key], Value> }
              : Read;

/** TypeChain declares a struct as a tuple that has its members by name too. */
type ResolvedList<Read, Item, Value> = number extends Read["length" & keyof Read]
  ? Array<Resolved<Item, Value>>
  : Array<Resolved<Item, Value>> & {
      -readonly [Key in Exclude<keyof Read, keyof unknown[]>]: Resolved<Read[Key], Value>;
    };

/** The values of an invariant, unless its predicate declares others: each handle is taken for a bigint. */
export type InvariantValues<Read> = Resolved<Read, bigint>;

/** A made-up call that has succeeded. */
export interface InvariantCall {
  /** The function's, such as `transfer`. */
  name: string;
  from: `0x${string}`;
  to: `0x${string}`;
  /** As `wrap` takes them: an encrypted one is its value, and a proof is left out. */
  args: unknown[];
  /** In wei. */
  value: bigint;
}

/** The values before a call, and that call. Both are undefined at the start. */
export type InvariantStep<Values> = { before: Values; call: InvariantCall } | { before: undefined; call: undefined };

/** By function, such as `Token.transfer`. An overload has its parameters' types too. */
export type InvariantCalls = Record<string, { made: number; succeeded: number }>;
