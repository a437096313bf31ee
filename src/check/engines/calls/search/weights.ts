// The numbers that steer the search. A weight counts against the others of its group, and a chance is in per cent.

/** In calls that succeed, for each function. It is shared among the states in which its contract is tried. */
export const EFFORT = {
  /** Findings are in these. */
  withFhe: 40,
  /** These only prepare the way, as a role or an approval does. */
  withoutFhe: 8,
  /** More for a function that nothing has run yet, which most often waits behind several others. */
  untilRun: 200,
  /** A call that reverts ends early, and is not judged. */
  ofARevert: 0.2,
  /** The share of the time that is kept for asking about other inputs, and for shrinking. */
  timeKept: 0.3,
};

export const LIMITS = {
  /** Of a contract that no test deploys, as made-up arguments may give one that is of no use. */
  deployments: 3,
  /** Calls in a row before the search starts again from the corpus. Few bugs take more. */
  walk: 8,
  /** A longer sequence is slow to run again, and to shrink. */
  sequence: 24,
  /** Later operations of a call are most often further rounds of a loop. */
  coveredOperations: 64,
  /** One call that takes a risk may be sound by chance. */
  checksOfARisk: 3,
  /** For each variable. The second has another victim or another state. */
  attacks: 2,
  /** A call's addresses that are tried in every combination, which doubles with each. */
  parties: 3,
  /** How often each variable is given its largest value, and each of the tests' calls is varied. */
  fills: 2,
  variations: 2,
  /** Other values for each plain argument of a test's call. */
  otherValues: 2,
  /** How often a second account repeats what led to a record under a handle, and how many calls back it goes. */
  repeats: 6,
  repeatedCalls: 8,
  /** Tries in a row that gain nothing: for a call, for one that it needs first, and so on. Each level multiplies the work. */
  idleTries: [5, 3, 2, 2],
  /** Tries at one call in all. */
  tries: 16,
  /** The comparisons and loads before a revert that may be its cause. */
  clues: 6,
  /** Each example that is kept makes the tests' own rarer. */
  examples: 8,
};

/** Which function is called next. */
export const FUNCTION = {
  /** It has FHE in it that nothing has run, so nothing is known of it. */
  unrun: 12,
  /** It may be the step that those wait for. */
  neverSucceeded: 6,
  withFhe: 4,
  withoutFhe: 1,
  /** A factor on the last two, once the search goes on only for the functions that nothing has run. */
  inOvertime: 0.1,
};

/** Chances within a walk. */
export const WALK = {
  /** A sequence that did something new is a better start than the test's end. */
  fromCorpus: 75,
  /** A contract that the target calls may have to give an approval first. */
  toNeighbour: 15,
  /** To turn a comparison of a call that succeeded, for the branch that it did not take. */
  turnComparison: 20,
  /** To take back a call that did nothing new. Most are kept, as a bug may need several. */
  undo: 25,
  /** The same for the stranger, whose calls seldom build on each other. */
  undoStrangers: 60,
};

/** Chances for a new call. */
export const CALL = {
  /** An example has passed the function's checks once, while fresh arguments reach other branches. */
  fromExample: 50,
  /** The example's sender may have the role that it takes. */
  examplesSender: 60,
  /** An example's arguments often name its sender, and should then name the new one. */
  renameSender: 50,
  /** An account that holds something gets further than one that does not. */
  holder: 50,
  /** For a list. One element is enough for most bugs. */
  lengths: [1, 1, 1, 2, 2, 3, 0],
  /** `bytes` of any name may be a signature. */
  signature: 40,
  /** A plain word may take a handle: by its name, as a `bytes32`, or as any other. */
  handle: { named: 70, bytes32: 20, other: 2 },
  /** Most handles that a contract takes are ones that it holds, and that the sender may use. */
  targetsHandle: 80,
  sendersHandle: 70,
  /** An encrypted amount that equals a known number meets a balance or a price exactly. */
  knownPlaintext: 25,
  /** True more often switches something on. */
  trueFlag: 65,
};

/** An address argument. */
export const ADDRESS = {
  /** A contract that the parameter's type or name stands for is nearly always the only one that works. */
  byType: 600,
  byName: 200,
  /** Any contract, for a parameter of a contract's type and for a plain address. */
  anyContract: { typed: 100, plain: 3 },
  /** The stranger gains by naming itself. */
  sender: { stranger: 12, other: 8 },
  account: 15,
  /** For the stranger, where a function refuses the sender itself. */
  accomplice: 2,
  /** Nearly every function refuses it. */
  zero: 0.5,
};

/** A plain number. The first weight of a pair is for a parameter whose name suggests that choice. */
export const NUMBER = {
  /** Only an id that exists gets past a look-up. */
  knownId: { named: 40, other: 2 },
  /** A fee or a limit that the contract has stored or emitted. */
  known: 6,
  /** These stay within most balances. */
  small: 10,
  /** An amount of a token with the usual decimals. */
  powerOfTen: 2,
  /** The first id or index. */
  zero: { named: 10, other: 1 },
  /** The ends of a type find casts that lose bits, and most often revert. */
  extreme: 1.5,
  /** A deadline must be in the future, and a duration within bounds. */
  time: { named: 80, other: 0.5 },
  duration: { named: 40, other: 0 },
};

/** What to change in a call that reverted. Each is divided by the square of its clue's distance from the revert. */
export const MUTATION = {
  /** The sender or the time was compared, and one value is sure to pass. */
  sender: 8,
  time: 8,
  /** The ether was compared, most often with an exact fee. */
  value: 6,
  /** An argument was compared, or the sender with itself. Equal words may be chance. */
  argument: 4,
  /** Small numbers equal a list's length by chance. */
  length: 2,
  /** For a slot that was read: to call what writes it first, or to use keys under which it has been written. */
  writer: 2,
  knownKeys: 2,
  /** Neither side of the comparison is in the call, so these are guesses. */
  shift: 0.5,
  wait: 0.5,
  /** Any change at all, as the clues may mislead: this much, and this share of all the rest. */
  any: { least: 0.02, share: 1 / 20 },
};

/** The call that is made first, so that another can succeed. */
export const PREREQUISITE = {
  /** A weight against 1, for a function that has enabled the other before. */
  hasEnabled: 5,
  /** The chance to give it a key as an argument, which anyone can do, rather than as its sender. */
  keyAsArgument: 80,
  /** Arguments of the same name most often mean the same thing. */
  sameName: 70,
  /** The chance to keep it though it seems to gain nothing, as a count may have to reach two. */
  keepIdle: 50,
};
