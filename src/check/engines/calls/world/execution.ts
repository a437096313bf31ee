import type { Transaction } from "../../../../mocks/blocks/mined";
import type { State } from "../../../../replay/evm/state";
import type { Recorder } from "../../../../replay/recording/recorder";
import type { Call } from "../../../facts/abi/calls";
import type { Step } from "../../../model/witness";
import type { Tracer } from "./tracer";

/** A transaction that has just run. */
export interface Execution {
  ok: boolean;
  transaction: Transaction;
  /** Absent for a test's deployment, and for its call of a contract that the project does not have. */
  call?: Call;
  isMadeUp: boolean;
  /** For one that was made up: its call, with the handles that it was sent with. */
  actual?: Call;
  /** For one that was made up: as a witness has it. */
  step?(): Step;
  trace: Tracer;
  /** Set if it was recorded in full. `before` is the state that it began on. */
  recorded?: { recorder: Recorder; before: State };
}
