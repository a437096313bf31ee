import type { Placed } from "../finding";

/** A finding that lacks only a witness. Its message is what follows the witness's values. */
export interface Suspect extends Placed {
  /** For `ignored-outcome`: what was asked for, while `handle` is the answer. */
  asked?: bigint;
  /** The names of the contract that asked, and of the one that answered. */
  parties?: string[];
}
