import type { Dated } from "../../replay/history";
import type { Candidate } from "./finding";
import type { Picture } from "./picture";
import type { Step } from "./witness";

/** What is noted of each handle in a chain's history. */
export interface HandleNote {
  value: bigint;
  /** `contracts/Cash.sol:30` */
  line?: string;
  /** For an input or a draw: the call that brought it. */
  broughtBy?: Pick<Step, "sender" | "function">;
  /** For an input: the kind of that transaction. */
  call?: string;
  /** How it outlived the transaction that made it, if it did. */
  fate?: string;
  /** Shared by all that one transaction stored at one line. */
  store?: StoreNote;
}

export interface StoreNote {
  file: string;
  line: number;
  /** The function that was called. */
  title: string;
  /** The rules that have a claim about it. */
  claimedBy: string[];
}

export type HistoryStep = Dated<HandleNote>;

/** That some inputs break a rule in one transaction. */
export interface Claim {
  rule: string;
  /** The `findingKey` that it would have. */
  key: string;
  /** Those that it speaks of. The first is the one that would be wrong. */
  handles: bigint[];
  /** Whatever its rule needs to tell what it means. */
  terms: unknown;
}

/** A claim to try, with the candidate that lacks only the inputs. Its message is what follows their description. */
export interface OpenClaim extends Claim {
  candidate: Candidate;
}

/** What to try on other inputs for one transaction. It is plain data, and is answered when the tests have ended. */
export interface Question {
  claims: OpenClaim[];
  /** The claims of this transaction and of its history of which others may be symptoms. */
  causes: Claim[];
  steps: HistoryStep[];
  /** The handles that the chain has read in the clear, and whose values must stay. */
  pins: bigint[];
  /** The handles that this transaction kept, with how. */
  fates: Map<bigint, string>;
  picture: Picture;
  tests: string[];
}
