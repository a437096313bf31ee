import type { Circuit, Values } from "../../../circuit/circuit";
import type { Condition } from "../../../circuit/condition";
import type { Facts } from "../../facts/facts";
import type { Assertion } from "../../model/assertion";
import type { BaseRule, Violation } from "../../model/rule";
import type { InputHistory } from "./history";

/** A violation that lacks only the inputs that show it. Its message is what follows their description. */
export interface PossibleViolation<Terms> extends Violation {
  /** Those that it speaks of. The first is the one that would be wrong. */
  handles: bigint[];
  /** Plain data, which `meaningOf` gets back, perhaps in another process. */
  terms: Terms;
}

/** A transaction's history, as a circuit. */
export interface HistoryCircuit {
  circuit: Circuit;
  /** False where it is plain without a search that no inputs make this gate the first to wrap. */
  mayWrap(gate: number): boolean;
  /** Each gate that wraps on these values and spoils a kept value, with the first such value. */
  keptWrapsOn(values: Values): Map<number, number>;
  /** How a handle outlived its transaction, if it did. */
  fateOf(handle: bigint): string | undefined;
}

/** What a claim says of one circuit. */
export interface Meaning {
  /** That the values break the rule. */
  isShown: Condition;
  /** For a rule of which others are symptoms: that the fault occurs, even where it is not to be reported. */
  occurs?: Condition;
  /** False where it is plain without a search that no inputs show it. */
  isPossible?: boolean;
  /** The gate that must wrap, if that is the claim. The search then aims at it. */
  wrappingGate?: number;
  /** What has happened, for the message. */
  describe(values: Values): string;
  /** Those that depend on the values. They come before the violation's own. */
  assertionsOn?(values: Values): Assertion[];
}

export interface InputsHook<Terms = unknown> {
  /** It is called when the transaction has been added to the history. */
  claimsIn(facts: Facts, history: InputHistory): Array<PossibleViolation<Terms>>;
  meaningOf(terms: Terms, history: HistoryCircuit): Meaning;
}

/** A rule that asks what a transaction's operations would do on other encrypted inputs and random draws. */
export interface InputsRule extends BaseRule {
  inputs?: InputsHook;
}
