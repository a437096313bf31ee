import type { Showing } from "./results";
import type { MadeCall } from "../facts/abi/calls";
import type { TestEnd } from "../engines/calls/block-log";

/** Calls that bring a finding about. */
export interface CallWitness {
  end: TestEnd;
  calls: MadeCall[];
  showing: Showing;
  /** Whether they do so as they are, and not only when the last is tried otherwise or has other inputs. */
  isDirect: boolean;
}
