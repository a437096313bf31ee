import type { BrokenInvariant, InvariantRule } from "../engines/invariants/hook";
import type { Violation } from "../model/rule";

export const brokenInvariant: InvariantRule = {
  id: "broken-invariant",
  summary: "After made-up calls, an `invariant_…` function of a Foundry test fails.",
  consequence: "an invariant fails",
  harm: { isHarmful: true },
  invariant: { violationOf },
};

function violationOf({ site, assertion, reason, overlooked, gifted, unbound }: BrokenInvariant): Violation {
  const because =
    (overlooked && `after a call that changes the entry of ${overlooked}, which it does not read`) ??
    (gifted && `once ${gifted} is given something unasked, as anyone can do`) ??
    (unbound && `after ${unbound}, which may do what its targets leave out`);
  return {
    site,
    handle: 0n,
    message: `${assertion.function} holds at first, and fails after these calls: ${reason}`,
    fix: "",
    review: because === undefined ? undefined : { outcome: `${assertion.function} fails`, because },
    assertions: [assertion],
  };
}
