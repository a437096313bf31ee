import type { Site } from "../../../replay/site";
import type { InvariantAssertion } from "../../model/assertion";
import type { BaseRule, Violation } from "../../model/rule";

/** How an invariant of a test contract has failed. */
export interface BrokenInvariant {
  site: Site;
  assertion: InvariantAssertion;
  /** What forge would print. */
  reason: string;
  /** The name of an account whose entry the last call has changed, where the invariant reads only those of others. */
  overlooked?: string;
  /** The name of a contract that a call has given something, without running its code. */
  gifted?: string;
  /** The test after which it starts, if the calls are meant to keep to some senders or functions, and that test need not. */
  unbound?: string;
}

/** A rule that reports the invariants which the user has written in Solidity. */
export interface InvariantRule extends BaseRule {
  invariant?: { violationOf(broken: BrokenInvariant): Violation };
}
