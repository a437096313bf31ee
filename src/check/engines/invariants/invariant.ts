import type { Call } from "../../facts/abi/calls";
import type { World } from "../calls/world/world";

/** Gives a handle's value: the one that it has in a state, or would have on other inputs. */
export type ValueOf = (handle: bigint) => bigint;

/** What an invariant has read of one state. */
export interface Readout {
  handles: bigint[];
  valuesWith(valueOf: ValueOf): unknown;
}

/** A call that has succeeded, between what was read before it and after it. Both are of the same accounts. */
export interface Transition {
  after: Readout;
  /** These two are absent at the start. */
  before?: Readout;
  call?: Call;
}

/** Reads the states of one world. */
export interface Reader {
  /** The contracts that it has gone by. */
  readonly touched: Set<string>;
  /** @param accounts In lower case. */
  of(accounts: string[]): Promise<Readout>;
}

/** A rule of the user's own, which is to hold in every state. */
export interface Invariant<Failure> {
  readerOn(world: World): Reader;
  /** It is asked about thousands of other inputs too, so it cannot wait. */
  failureOf(transition: Transition, valueOf: ValueOf): Failure | undefined;
  /** For one that only the EVM can run, and so `failureOf` cannot tell of other values: whether it fails as the world now is. */
  failsIn?(world: World): Promise<boolean>;
  /** Whether its author may not have meant it to hold there. The search then looks for another failure first. */
  isDoubtful?(failure: Failure): boolean;
  /** For an error that its reader has thrown in a made-up state. It throws again where that is no fault of the contracts. */
  failureIn(error: unknown): Failure;
}
