import type { Journal } from "../../../replay/evm/journal";
import type { Facts } from "../../facts/facts";
import type { BaseRule, Violation } from "../../model/rule";

export interface TransactionHook {
  /** Set for a rule that applies only under `--explore`. */
  needsExplore?: boolean;
  /** @param journal That of the chain. What a rule remembers goes through it, so that a snapshot takes it back. */
  check(facts: Facts, journal: Journal): Violation[] | Promise<Violation[]>;
  /** For `expectNoFinding`, where the rule's other hooks take more for a fault than `check` does. */
  checkStrictly?(facts: Facts): Violation[];
  /** Told of each transaction after `check`, and of those that only lead up to one that is checked. */
  remember?(facts: Facts, journal: Journal): void;
}

/** A rule that looks at each transaction as it was sent, by a test or by the checker. */
export interface TransactionRule extends BaseRule {
  transaction?: TransactionHook;
}
