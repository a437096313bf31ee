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
