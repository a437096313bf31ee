import type { Call } from "../../facts/abi/calls";
import type { StateReads } from "./state-reads";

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

/** A rule of the user's own, which is to hold in every state. */
export interface Invariant<Failure> {
  /**
   * @param reads Answers requests from the state that is to be read.
   * @param accounts In lower case.
   */
  read(reads: StateReads, accounts: string[]): Promise<Readout>;
  /** It is asked about thousands of other inputs too, so it cannot wait. */
  failureOf(transition: Transition, valueOf: ValueOf): Failure | undefined;
  /** For an error that `read` has thrown in a made-up state. It throws again where that is no fault of the contracts. */
  failureIn(error: unknown): Failure;
}
