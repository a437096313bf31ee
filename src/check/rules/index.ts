import type { Rule } from "../engines/calls/hook";
import type { InvariantRule } from "../engines/invariants/hook";
import { brokenInvariant } from "./broken-invariant";
import { failedAssert } from "./failed-assert";
import { forgedResult } from "./forged-result";
import { ignoredOutcome } from "./ignored-outcome";
import { inputMadePublic } from "./input-made-public";
import { lostReader } from "./lost-reader";
import { openPayout } from "./open-payout";
import { openSecret } from "./open-secret";
import { openSpend } from "./open-spend";
import { replayedResult } from "./replayed-result";
import { sharedHandle } from "./shared-handle";
import { storedWithoutAccess } from "./stored-without-access";
import { stuckResult } from "./stuck-result";
import { unbackedCredit } from "./unbacked-credit";
import { uncheckedHandle } from "./unchecked-handle";
import { unsetFlag } from "./unset-flag";
import { unusedComparison } from "./unused-comparison";
import { wrappedValue } from "./wrapped-value";

/** Every rule, in the order of the manual. */
export const RULES: Array<Rule & InvariantRule> = [
  storedWithoutAccess,
  uncheckedHandle,
  inputMadePublic,
  wrappedValue,
  ignoredOutcome,
  unbackedCredit,
  forgedResult,
  replayedResult,
  unsetFlag,
  unusedComparison,
  lostReader,
  openSecret,
  openSpend,
  openPayout,
  stuckResult,
  sharedHandle,
  failedAssert,
  brokenInvariant,
];
