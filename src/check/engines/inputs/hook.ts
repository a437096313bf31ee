import type { Placed } from "../../model/finding";

/** That an operation wraps. Its handle here is the one that rules/twins.ts gives it. */
export interface WrapClaim {
  kind: "wrap";
  result: bigint;
}

/** That an answer, an amount or a flag, says that less was done than was asked for. */
export interface OutcomeClaim {
  kind: "outcome";
  asked: bigint;
  answer: bigint;
  /** The names of the contract that asked, and of the one that answered. */
  parties: string[];
}

/** What a slot held before and after a transaction. */
export interface SlotChange {
  /** Absent if it was unset. */
  before?: bigint;
  after: bigint;
  /** As a message names it. */
  name: string;
}

/** That one slot gains more than another loses. */
export interface CreditClaim {
  kind: "credit";
  gain: SlotChange;
  loss: SlotChange;
  /** Other losses, any of which will do if it is as large as the gain. */
  payments: SlotChange[];
  /** Kept flags. Where one comes out otherwise than in the test, the contract can tell. */
  flags: bigint[];
  /** Where one of these holds, `ignored-outcome` has the cause. */
  outcomes: OutcomeClaim[];
}

export type Claim = WrapClaim | OutcomeClaim | CreditClaim;

/** A finding that lacks only a witness. Its message is what follows the witness's values. */
export interface Suspect<Of extends Claim = Claim> extends Placed {
  claim: Of;
}

/** A suspect that makes value from nothing, of which a wrap may be only the symptom. */
export type Cause = Suspect<OutcomeClaim | CreditClaim>;

export function handlesOf(claim: Claim): bigint[] {
  if (claim.kind === "wrap") return [claim.result];
  if (claim.kind === "outcome") return [claim.answer, claim.asked];
  const changed = [claim.gain, claim.loss, ...claim.payments].flatMap(({ before, after }) =>
    before ? [after, before] : [after],
  );
  return [...changed, ...claim.flags, ...claim.outcomes.flatMap(handlesOf)];
}
