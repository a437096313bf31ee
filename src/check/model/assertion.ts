/** What a test can read: a slot, by its `slotKey`, or what an account holds of a token or of `ETHER`. */
export type Amount = { slot: string } | { asset: string; holder: string };

/** What would hold after a witness's last step if the bug were mended. The witness's test ends with it. */
export type Assertion =
  /** The account may use and read what the slot holds. */
  | { kind: "allowed"; slot: string; account: string }
  /** The account may not read the handle, or cannot work its value out. */
  | { kind: "not-allowed" | "secret"; handle: bigint; account: string }
  /** The slot in which the step stores this handle gets another value than it does in the witness. */
  | { kind: "other-value"; handle: bigint }
  /** `mayMove` is set where the cure is to keep it in another variable. */
  | { kind: "unchanged"; amount: Amount; mayMove?: boolean }
  | { kind: "not-lower"; slot: string }
  /** By all their own steps, these accounts get no more of a token or of `ETHER` than they pay. */
  | { kind: "no-gain"; asset: string; accounts: string[] }
  /** Some slots gain no more than others lose. */
  | { kind: "covered"; gains: string[]; losses: string[] }
  /** Of a last step that reverts in the witness. */
  | { kind: "succeeds" | "no-panic" }
  /** The last step reverts, as the account may not read the handle. That is the usual cure, for a test that cannot ask the checker. */
  | { kind: "refused"; handle: bigint; account: string }
  /** A test contract's invariant holds. */
  | InvariantAssertion
  /** For a harm that no value is sure to show: the rule itself finds nothing in the step. */
  | { kind: "no-finding" };

/** Its witness starts where that contract's `setUp`, and then perhaps one of its tests, has left the chain. */
export interface InvariantAssertion {
  kind: "invariant";
  function: string;
  /** That test. */
  after?: string;
  /** The number of the block at the start. */
  block: number;
  hasDraw: boolean;
  /** Forge's setting for that contract, on which the addresses of what it deploys depend. */
  isolates: boolean;
  /** As `fullNameOf` gives them: the test contract, and by address each contract that the witness names. */
  test: string;
  contracts: Record<string, string>;
}

export const NO_FINDING: Assertion = { kind: "no-finding" };
