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
export interface CallFacts {
  title: string;
  reach: Reach;
  hasInput: boolean;
  /** Whether a function of a mock took its inputs. */
  isMock: boolean;
  /** The variables that it sets to whatever its sender encrypts. */
  sets: string[];
}

/** By the kind of a `Scene`. */
export type KnownCalls = Record<string, CallFacts>;

/** What one transaction tells of how bad a breach is. The rest is known only when all tests have run. */
export interface Grounds {
  /** Whether it moves value or gives away a secret. */
  isHarmful: boolean;
  /** The transaction's kind. Absent if the checker made the calls up, as a stranger. */
  call?: string;
  /** The kinds of the transactions whose inputs a witness changes. */
  changed?: string[];
  /** The mock or test contract in whose function it happens. */
  mock?: string;
  isUnused?: boolean;
  /** The variables that get the wrong result, if it goes nowhere else. */
  confinedTo?: string[];
  /** Findings that have one of these in common have one cause. */
  causes: string[];
}

export function isAtLeast(severity: Severity, least: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(least);
}

/** What any test has shown to be possible is possible, so the order of the tests does not matter. */
export function joinCalls(a: CallFacts, b: CallFacts): CallFacts {
  const reach = REACHES.find((each) => each === a.reach || each === b.reach)!;
  return { ...a, reach, isMock: a.isMock && b.isMock, sets: [...new Set([...a.sets, ...b.sets])] };
}

/** Why a stranger cannot choose the inputs of such a call, if it cannot. */
export function barrierTo({ title, reach, isMock }: CallFacts): string | undefined {
  if (isMock) return `it takes another input to ${title}, a function of a mock or test contract`;
  const isClosed = reach === "privileged" || reach === "deployer";
  return isClosed ? `it takes another input to ${title}, which only a privileged account can give` : undefined;
}

export function gradeOf(grounds: Grounds, calls: KnownCalls): Grade {
  const { isHarmful, mock, isUnused, confinedTo } = grounds;
  const own = grounds.call === undefined ? undefined : calls[grounds.call];
  const changed = (grounds.changed ?? []).flatMap((kind) => calls[kind] ?? []);
  // An owner who only settles what the users put in has chosen nothing. It is they who bring it about.
  const bringer = changed.length === 0 || own?.hasInput ? own : undefined;
  const setters = confinedTo?.map((variable) =>
    Object.values(calls).find(({ reach, sets }) => reach === "anyone" && sets.includes(variable)),
  );

  const lowBecause = [
    mock && `it is in a function of ${mock}, a mock or test contract`,
    bringer?.reach === "privileged" && `only a privileged account can call ${bringer.title}`,
    ...changed.map(barrierTo),
    isUnused && "nothing uses the result again",
    setters?.every(Boolean) && `its sender can set that value outright, with ${setters[0]!.title}`,
  ].find((reason) => typeof reason === "string");
  if (lowBecause !== undefined) return { severity: "low", lowBecause };
  const isOpen = [bringer ?? [], changed].flat().every(({ reach }) => reach === "anyone");
  return { severity: isHarmful && isOpen ? "high" : "medium" };
}
