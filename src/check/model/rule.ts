import type { Recording } from "../../replay/recording/recording";
import type { Site } from "../../replay/site";
import type { Assertion } from "./assertion";

/** What a rule's hook has found. An engine makes a `Candidate` of it. */
export interface Violation {
  /** Absent in a contract with no source, which is listed as not checked. */
  site?: Site;
  /** The value that it is about. */
  handle: bigint;
  message: string;
  /** Empty where no line is sure to mend it. The message then has the advice. */
  fix: string;
  /** An explanation that many findings share word for word. A report prints it once. */
  note?: string;
  /** Findings with this in common have one cause, and are shown together. */
  cause?: string;
  /** Set where only the author can tell whether it is meant. It then goes on the list to review. */
  review?: Review;
  /** For one that stands at the function that was called: the line of a helper at which it happens. */
  helper?: Site;
  /** The variables that it is about, if it is harmless where anyone may set those. */
  confinedTo?: string[];
  /** It is dropped if any call of the search gives this excuse. */
  unless?: string[];
  /** What a test of it can end with, the plainest first. It gets the first that fails for its witness. */
  assertions: Assertion[];
}

/** One line of the list to review: `anyone can read salaries[who]`, and `once who has called register()`. */
export interface Review {
  outcome: string;
  because: string;
}

/** What a finding's severity goes by. */
export interface Harm {
  /** Whether it moves value or gives away a secret: always, never, or if its transaction shows that. */
  isHarmful: boolean | ((handle: bigint, recording: Recording) => boolean);
  /**
   * Set where the fault matters only to code that meets it later: a wrong `result`, or a `store` that the contract
   * cannot use.
   */
  leaves?: "result" | "store";
  /** Set if it takes large numbers, so that an account which brought one in an earlier call has a part in it. */
  takesLargeNumbers?: boolean;
  /** Set if nothing is lost where its value is zero, so that a witness with another value is the better one. */
  isNilAtZero?: boolean;
}

/** What every rule has. Each engine adds the hook through which it shows the rule its work. */
export interface BaseRule {
  id: string;
  /** What makes it fire, in one sentence. */
  summary: string;
  /** What follows from it, in a few words. */
  consequence: string;
  harm: Harm;
  /** The rules whose bugs bring this one about. It is not reported where it takes one of their findings. */
  symptomOf?: BaseRule[];
}

export function ruleOf<Rule extends BaseRule>({ rule }: { rule: string }, rules: Rule[]): Rule {
  return rules.find(({ id }) => id === rule)!;
}
