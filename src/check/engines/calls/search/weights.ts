// The numbers that steer the search. A weight counts against the others of its group, and a chance is in per cent.

/** Of the random walks, in calls that succeed. It is shared among the tests in which a contract is tried. */
export const EFFORT = {
  /** For each function with FHE in it, unless `--calls` says otherwise. */
  calls: 40,
  /** The share of that for any other, which only prepares the way, as a role or an approval does. */
  withoutFhe: 0.2,
  /** So many times more for a function that nothing has run yet, which most often waits behind several others. */
  untilRun: 5,
  /** A call that reverts ends early, and is not judged. */
  ofARevert: 0.5,
  /** The share of the time that is kept for asking about other inputs, and for shrinking. */
  timeKept: 0.3,
};

/** The amounts of the systematic calls. */
export const AMOUNTS = {
  /** It fits a `euint8`, and passes most lower bounds. */
  usual: 100n,
  /** The usual amount covers it, with a fee too. A step of 1 could be taken for a counter's. */
  small: 7n,
};

export const LIMITS = {
  /** Of a contract that no test deploys, as made-up arguments may give one that is of no use. */
  deployments: 3,
  /** Calls in a row before a walk starts again from the corpus. Few bugs take more. */
  walk: 8,
  /** A longer sequence is slow to run again, and to shrink. A walk starts from one that leaves it room. */
  sequence: 64,
  walkFrom: 16,
  /** The last transactions, in which holders and their values are looked for. */
  recent: 24,
  /** Later operations of a call are most often further rounds of a loop. */
  coveredOperations: 64,
  /** One call that takes a risk may be sound by chance. */
  checksOfARisk: 3,
  /** For each variable. The second has another victim or another state. */
  attacks: 2,
  /** The operations behind a value in which others' secrets are looked for. Earlier ones count as unknown. */
  history: 300,
  /** How many ways to a function's payment of one kind of credit the stranger repeats, and with how many changes at most. */
  drains: 3,
  drainVariations: 24,
  /** A call's addresses and ids that are tried in every combination, which doubles with each. */
  parties: 3,
  /** A contract's latest handles, among which an account's own is looked for. */
  handles: 32,
  /** How many calls of a function are tried with other amounts, and with how many at most. */
  amountVariations: 6,
  amounts: 8,
  /** How many are tried with the largest amounts. The second has another state or another receiver. */
  largestVariations: 2,
  /** The same for amounts of zero, which leave a total of zero only in a state that has no other. */
  zeroVariations: 8,
  /** How often a function is given a decryption that it does not check. */
  uncheckedDecryptions: 4,
  /** How often second accounts repeat what led to a function, and how many of a test's calls that goes back. */
  repeats: 4,
  repeatedCalls: 12,
  /** Tries to pass one check: for a call, for one that it needs first, and so on. Each level multiplies the work. */
  tries: [10, 6, 4, 3],
  /** Checks that one call is helped past. */
  checksPassed: 10,
  /** How often all tries at one check may fail, before it is taken to be closed until something new is learned. */
  failuresAtACheck: 3,
  /** The comparisons and loads before a revert that may be its cause. */
  clues: 6,
  /** A mapping's latest keys, which are tried in the place of one that was refused. */
  knownKeys: 3,
  /** After so many calls of a function have been dropped, and none has succeeded, it gets no more. */
  drops: 3,
  /** Each example that is kept makes the tests' own rarer. */
  examples: 8,
};

/** Which function a walk calls next. */
export const FUNCTION = {
  withFhe: 4,
  withoutFhe: 1,
  /** A factor for one with FHE in it that nothing has run, so that nothing is known of it. */
  unrun: 2,
  /** Another, which is less with each call that has succeeded: little is known of one that seldom has. */
  seldom: 20,
  /** Another, once the walks go on only for the functions that nothing has run. */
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

/** What to change first in a call that reverted. Each is divided by the square of its clue's distance from the revert. */
export const MUTATION = {
  /** The sender, the time or the block's number was compared, and one value is sure to pass. */
  sender: 8,
  time: 8,
  /** The ether was compared, most often with an exact fee. */
  value: 6,
  /** An argument was compared, or the sender with itself. An amount of zero passes, but does little. */
  argument: { other: 4, toZero: 1 },
  /** To call first what writes a slot that was read. One that has enabled the function before is the likelier. */
  writer: { proven: 3, other: 2.5 },
  /** To use keys under which the slot's mapping has been written, or has not. */
  knownKeys: 2,
  newKeys: 2.2,
  /** Small numbers equal a list's length by chance. */
  length: 2,
  /** Neither side of the comparison is in the call, so these are guesses. A wait is one only if it read the clock. */
  wait: 3,
  shift: 0.5,
  /** Any change at all, as the clues may mislead. */
  any: 0.1,
};

/** The search for a state that breaks a user's invariant. It runs in a test, so it has seconds and not minutes. */
export const INVARIANTS = {
  /** For each function unless the test says otherwise, and the bounds on all of them together. */
  calls: 200,
  fewestCalls: 1500,
  mostCalls: 2400,
  /** What a call that reverts counts toward those, as it takes a fraction of the time. */
  ofARevert: 0.1,
  /** Half of the time that Hardhat gives a test, and then the most that shrinking may add. */
  milliseconds: 20_000,
  shrinkingMilliseconds: 10_000,
  /** The share of a contract that is read, of one that has met such a contract in a call, and of any other. */
  closeness: { read: 1, near: 0.5, far: 0.005 },
  /** The shares of the systematic calls, and of the walks at the end in which contracts may be given something. */
  sweepShare: 0.15,
  giftShare: 0.1,
  /** An owner and three users, as a tie needs. */
  accounts: 4,
  /** Of one contract, beside those that are read. Earlier tests may have left hundreds. */
  deployments: 3,
  /** The test's transactions that are run again to learn from. Each takes as long as ten made-up calls. */
  examples: 64,
  examplesOfAFunction: 4,
  /** Other inputs for one sequence. */
  runsAnInput: 60,
  mostRuns: 300,
  mostRunsInTheEvm: 30,
  aimedRuns: 10,
  /** To the solver about one test for equality, and its limits on all questions. */
  questions: 12,
  solver: { effort: 1_000_000, milliseconds: 15_000 },
};

export const INVARIANT_WALK = {
  /** Functions chosen in one walk, and the most calls that a sequence then has. */
  steps: 16,
  calls: 28,
  /** Chances for a walk: to start from a sequence that did something new, to leave a function out, and to keep to few amounts. */
  fromCorpus: 25,
  leaveOut: 15,
  fewAmounts: 65,
  /** Each walk is about one of these numbers of accounts, and has one of these chances that they all call a function in turn. */
  accounts: [1, 2, 2, 3, 3, 4],
  forAll: [20, 70, 100, 100],
  /** A factor for a function that reads what the last call wrote. */
  buildsOn: 3,
  /** Chances for a call: to be like the first that succeeded, and to name accounts and their own ids and handles. */
  typical: 50,
  amongAccounts: 85,
  /** To make the calls that one needs of its own contract. They may end a stage before other accounts have had a turn. */
  prerequisites: 15,
  /** To let time pass before a call, once any has read the clock. Interest and vesting need that. */
  wait: 15,
  /** To put another value in a call that has succeeded, and to make it once more. */
  followUp: { once: { vary: 35, again: 30 }, forAll: { vary: 12, again: 8 } },
  /** So many calls of a function that compare an argument get both for sure. */
  limits: 8,
  /** The most steps for which a walk holds back the functions that stop others. */
  latestClosing: 8,
  /** A factor for a contract that another uses. Its calls mostly prepare accounts, which is of use in the first steps. */
  serving: { first: 1.2, later: 0.08 },
  firstSteps: 2,
  /** As `FUNCTION.seldom`, and the tries after which a function that has never succeeded gets the usual share. */
  seldom: 10,
  hopeless: 60,
  /** Walks in a row without a call, after which none is taken to be allowed. */
  idle: 20,
};
