import type { CompiledContract } from "../../sources/compiled-code";
import type { Step, StepArgument } from "./witness";

/** A witness with all that a test needs to stand alone: the calls from a fresh chain on, and an assertion. */
export interface Scenario {
  /** A gap stands for a call that only changed the mocks' settings. */
  steps: Array<ScenarioStep | undefined>;
  /** What the assertion needs once the steps have been made. */
  lookups: Lookup[];
  check: Check;
  /** The chain's accounts in their order, with the witness's other senders in the places of unused ones. */
  signers: string[];
  /** By address: the contract that acts there, which behind a proxy is not the proxy. */
  contracts: Map<string, CompiledContract>;
  /** Absent where it has a `base`. */
  chainId?: bigint;
  hasDraw: boolean;
  /** Unset if there was no time to try leaving each set-up call out. */
  isShortest: boolean;
  /** Set if it does not start on a fresh chain, but where this test contract's `setUp`, and perhaps a test, have left it. */
  base?: { contract: CompiledContract; after?: string; isolates: boolean };
}

/** Which kind of test a scenario is for. One in Solidity keeps every address, and can set any state. */
export type Language = "javascript" | "solidity";

/** What a test has set without a transaction. */
export interface Preset {
  codes: Map<string, string>;
  /** By `slotKey`. */
  storage: Map<string, bigint>;
  /** What each contract is given. */
  balances: Map<string, bigint>;
}

export interface ScenarioStep extends Step {
  /** Unset for a call that only sets the witness up. */
  isOfWitness: boolean;
  /** To be made just before it, in this order. */
  lookups: Lookup[];
  /** The balances and allowances that its sender is given. */
  gifts: Array<{ variable: Variable; amount: bigint }>;
  preset?: Preset;
  /** The values of the inputs that its data hides, as in a call that it passes on. */
  hiddenInputs: Array<[handle: bigint, value: bigint]>;
  /** The number of its block, if it looks at that or at the time, or comes after a wait. */
  block?: number;
  /** `contract` is absent for code that the project does not have. */
  deploys?: { address: string; contract?: CompiledContract; libraries: Record<string, string> };
}

/** A place in a contract's storage: a variable's name, and then keys, indexes and members' names. */
export interface Variable {
  address: string;
  path: Array<string | StepArgument>;
  isEncrypted: boolean;
}

/** A handle, an id or an address is another in each run. This is how a test gets its own. */
export type Lookup = { word: bigint } & (
  | { kind: "stored"; variable: Variable }
  /** An argument of one of a contract's events so far. `index` counts back from −1. */
  | { kind: "event"; address: string; event: string; index: number; argument: string }
  /** The result or an operand of a step's operation. `index` counts those with that name. */
  | { kind: "operation"; step: number; name: string; index: number; operand?: number }
  | { kind: "created"; factory: string; nonce: number }
  /** The hash of these words, or of bytes that are packed. */
  | { kind: "hash"; parts: StepArgument[] }
  /** A public handle that the caller has made. */
  | { kind: "chosen"; value: bigint }
);

export type Reading = Variable | { asset: string; holder: string };

/** An `Assertion`, in the terms of a test. */
export type Check =
  /** A `subject` that is a word has a lookup. */
  | { kind: "allowed" | "not-allowed" | "secret"; subject: Variable | bigint; account: string }
  | { kind: "other-value"; variable: Variable; value: StepArgument }
  | { kind: "unchanged"; reading: Reading; mayMove?: boolean }
  | { kind: "not-lower"; variable: Variable }
  /** `steps` are their own. From the first on, they are `given` this much by others or by the test. */
  | { kind: "no-gain"; asset: string; accounts: string[]; steps: number[]; given: bigint }
  | { kind: "covered"; gains: Variable[]; losses: Variable[] }
  | { kind: "succeeds" | "no-panic" | "no-finding" | "refused" }
  | { kind: "invariant"; function: string };
