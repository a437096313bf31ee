import type { Transaction } from "../../../../mocks/blocks/mined";
import type { State } from "../../../../replay/evm/state";
import type { Recorder } from "../../../../replay/recording/recorder";
import type { MadeCall } from "../../../facts/abi/calls";
import type { Tracer } from "./tracer";

/** A transaction that has just run. */
export interface Sent {
  ok: boolean;
  transaction: Transaction;
  /** Absent for a test's deployment, and for its call of a contract that the project does not have. */
  call?: MadeCall;
  isMadeUp: boolean;
  trace: Tracer;
  /** Set if it was recorded in full. `before` is the state that it began on. */
  recorded?: { recorder: Recorder; before: State };
}
