/** The worst first. */
export const SEVERITIES = ["high", "medium", "low"] as const;

export type Severity = (typeof SEVERITIES)[number];

export interface Grade {
  severity: Severity;
  /** Ends the sentence "It is low because …". */
  lowBecause?: string;
}

/** Who can make a call, the widest first. It is `unknown` if the checker could not run it again. */
const REACHES = ["anyone", "unknown", "deployer", "privileged"] as const;

export type Reach = (typeof REACHES)[number];

/** What is known of one kind of transaction. */
export interface CallSummary {
  title: string;
  reach: Reach;
  hasInput: boolean;
  /** Whether a function of a mock took its inputs. */
  isMock: boolean;
  /** The variables that it sets to whatever its sender encrypts. */
  sets: string[];
}

/** By `Facts.kind`. */
export type KnownCalls = Record<string, CallSummary>;

/** What one transaction tells of how bad a finding is. The rest is known only when all tests have run. */
export interface Grounds {
  /** Whether it moves value or gives away a secret. */
  isHarmful: boolean;
  /** The transaction's kind. */
  call: string;
  /** The kinds of the transactions whose inputs a witness changes. */
  changed?: string[];
  /** The mock or test contract in whose function it happens. */
  mock?: string;
  isUnused?: boolean;
  /** The token of which the witness's senders are given more than anyone is likely to have. */
  scarceToken?: string;
  /** The variables that get the wrong result, if it goes nowhere else. */
  confinedTo?: string[];
  /** Findings that have one of these in common have one cause. */
  causes: string[];
}

export function isAtLeast(severity: Severity, least: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(least);
}

/** What any test has shown to be possible is possible, so the order of the tests does not matter. */
export function joinCalls(a: CallSummary, b: CallSummary): CallSummary {
  const reach = REACHES.find((each) => each === a.reach || each === b.reach)!;
  return { ...a, reach, isMock: a.isMock && b.isMock, sets: [...new Set([...a.sets, ...b.sets])] };
}
