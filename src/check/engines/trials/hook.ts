import type { Transaction } from "../../../mocks/blocks/mined";
import type { Recording } from "../../../replay/recording/recording";
import type { Facts } from "../../facts/facts";
import type { BaseRule, Violation } from "../../model/rule";
import type { Change } from "../../model/witness";
import type { StoredHandles } from "./stored-handles";
import type { Trial } from "./trial";

/** What a trial has found, with the changed call that showed it. */
export interface TrialViolation extends Violation {
  shownBy: Facts;
  change: Change;
}

export interface TrialHook {
  /** It is asked of every transaction, also of one that touched no encrypted value. */
  appliesTo(transaction: Transaction, recording: Recording, stored: StoredHandles): boolean;
  /** How many calls that ran the very same instructions are tried. The rest are taken to be like them. */
  timesAlike: number;
  run(trial: Trial): Promise<TrialViolation[]>;
}

/** A rule that runs a transaction again with a change. */
export interface TrialRule extends BaseRule {
  trial?: TrialHook;
}
