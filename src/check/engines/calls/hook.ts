import type { Facts } from "../../facts/facts";
import type { BaseRule, Violation } from "../../model/rule";
import type { InputsRule } from "../inputs/hook";
import type { TransactionRule } from "../transactions/hook";
import type { TrialRule } from "../trials/hook";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** Something in a call that a rule may report. */
export interface Risk {
  /** The same for each call that takes it in the same way. */
  key: string;
  /**
   * For a rule that only made-up calls can show. Only a full recording of the call has its lines.
   * @param isIntended Whether `intendedBy` has given this kind for the function.
   * @returns Nothing if the call turns out to be sound.
   */
  confirm?(facts: Facts, isIntended: (kind: string) => boolean): Violation | undefined | Promise<Violation | undefined>;
}

/**
 * Recording a call in full is slow, so most calls are only traced, and these choose the ones that the rules get to see.
 * Each is asked about a call that has just succeeded, before the world has taken note of it.
 */
export interface CallsHook {
  /** The first call of a function with each of these is checked, and later calls build on it. */
  featuresOf?(sent: Execution, world: World): string[];
  /** The first few calls of a function with each of these are checked. */
  risksOf?(sent: Execution, world: World): Risk[];
  /** The same for a call that has reverted. A witness then ends with that call. */
  risksOfRevert?(sent: Execution, world: World): Risk[];
  /** The kinds of risk that a test's call takes on purpose. For that function they are then only to be reviewed. */
  intendedBy?(sent: Execution, world: World): string[];
  /** What a call shows to be possible. A violation that holds `unless` one of these is dropped. */
  excusesIn?(sent: Execution, world: World): string[];
  /** Set if no call should build on a finding even where a comment silences it. */
  spoilsIfIgnored?: boolean;
}

/** A rule that has a say in which made-up calls are checked, or that only they can show. */
export interface CallsRule extends BaseRule {
  calls?: CallsHook;
}

/** A rule, with whichever hooks it needs. Made-up calls are shown to all of them. */
export type Rule = TransactionRule & TrialRule & InputsRule & CallsRule;
