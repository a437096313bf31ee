import type { FheTypes } from "../../protocol/fhe-types";

// A witness is JSON, so that it can cross a thread or be saved. Words are decimal strings, and addresses are in lower case.

/** The calls that show a finding. */
export interface Witness {
  start: Start;
  /** The last one shows it. */
  steps: Step[];
  /** What must differ from the calls as they were sent. */
  changes: Change[];
  /** The last step's sender and data with those changes, where a trial has made them. */
  asChanged?: { from: string; input: string };
  /** For each contract that a step names, what to call it. */
  names: Record<string, string>;
}

export type Start =
  /** Just before a test's transaction, which is then the only step. */
  | { kind: "transaction"; hash: string }
  /**
   * Where a test ended, or else just `before` one of its transactions. `end` is an index into the run's `ends`, and
   * `blocks` are indexes into that one's.
   */
  | { kind: "test"; end: number; blocks: number[]; test?: string; before?: TestTransaction; time: number }
  /** Where an assertion found the chain, or where a `test` in Solidity left it for its contract's invariants. */
  | { kind: "present"; time: number; test?: string }
  /** A chain with nothing but the mocks. */
  | { kind: "fresh-chain"; time: number };

export interface TestTransaction {
  /** The number of its block. */
  block: number;
  /** `Token.transfer`. Absent if it calls no function of the project's. */
  function?: string;
  /** Which of the test's calls of that function it is, from 1 on. */
  count: number;
}

/** Plain tokens that a sender is given just before its call, as Foundry's `deal` gives them. */
export interface Funds {
  token: string;
  /** The balance that it is brought up to, in the token's smallest unit. */
  amount: string;
  decimals: number;
  /** Who may then take that amount. */
  spender?: string;
}

export interface Step {
  sender: string;
  /** Absent for a deployment. */
  target?: string;
  /** `Token.transfer`, or `new Token`. */
  function: string;
  /** Without `0x`: what its data has before the arguments, which is a selector or the code that is deployed. */
  code: string;
  /** Absent if the project has no ABI for them. */
  arguments?: StepArgument[];
  /** In wei. */
  value: string;
  time: number;
  /** How many empty blocks come before it. */
  emptyBlocks?: number;
  funds?: Funds[];
  /** Set on a last step whose revert is the finding. */
  reverts?: boolean;
  /** Sets its inputs' handles apart from those of the other steps. */
  serial: number;
}

export type StepArgument =
  /**
   * A handle has its `plaintext`, and the `slot` to take it from if an earlier step may change it. A number that is
   * another in each run is the `valueBehind` a handle.
   */
  | { kind: "word"; type: string; word: string; plaintext?: string; slot?: string; valueBehind?: string }
  | { kind: "bytes"; type: string; hex: string }
  /** An encrypted input, by its plain value. */
  | { kind: "input"; type: FheTypes; word: string }
  /** What vouches for the inputs. */
  | { kind: "proof" }
  /** The true signature of a decryption. `slot` held the handle then, and `isPrivate` is set if the sender may not read it. */
  | { kind: "signature"; handle: string; value: string; slot?: string; isPrivate?: boolean }
  | { kind: "list" | "struct"; parts: StepArgument[] };

/** A handle, the value that it has in the witness, and the value that was in its place. Either may be unknown. */
export interface ChangedValue {
  handle: string;
  value?: string;
  was?: string;
}

export type Change =
  /** Another encrypted input or random draw, at this line of a call that may come before the start. */
  | (ChangedValue & Pick<Step, "sender" | "function"> & { kind: "input" | "draw"; line?: string })
  // The rest change the last step.
  /** It passes a handle that its sender may not use, or comes from an account that may not use its handle. */
  | (ChangedValue & { kind: "other-handle" | "other-sender" })
  /** It brings a decryption whose signature is wrong, or the true one of a handle that anyone can make. */
  | (ChangedValue & { kind: "wrong-signature" | "public-handle" })
  /** It has another number for a revealed value that nothing verifies, or is sent while a result is not ready. */
  | (ChangedValue & { kind: "unproven-value" | "unready-result" })
  /** It is sent twice. */
  | { kind: "repeat" };

export function changedValue(handle: bigint, value?: bigint, was?: bigint): ChangedValue {
  return {
    handle: String(handle),
    ...(value !== undefined && { value: String(value) }),
    ...(was !== undefined && { was: String(was) }),
  };
}
