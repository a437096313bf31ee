import { siteOf } from "../../replay/site";
import type { Risk, Rule } from "../engines/calls/hook";
import type { Execution } from "../engines/calls/world/execution";
import { panicIn, placeOfLastChoice } from "../engines/calls/world/stops";
import type { World } from "../engines/calls/world/world";
import type { Facts } from "../facts/facts";
import type { Violation } from "../model/rule";

const ASSERT_PANIC = 1;

export const failedAssert: Rule = {
  id: "failed-assert",
  summary: "A made-up call trips an `assert` in the project's code.",
  consequence: "an assert fails",
  harm: { isHarmful: false },
  calls: { risksOfRevert },
};

function risksOfRevert({ call, trace: { stop } }: Execution, { sources }: World): Risk[] {
  // A deployment is given arguments that nobody would choose.
  if (call?.to === undefined || stop?.frame === undefined || panicIn(stop.output) !== ASSERT_PANIC) return [];
  const site = siteOf(placeOfLastChoice(stop.frame, sources));
  if (site === undefined || site.inside !== undefined || site.source.owner !== "project") return [];
  const confirm = ({ title }: Facts): Violation => ({
    site,
    handle: 0n,
    message:
      `A call of ${title} makes this assert fail. An assert states what is always true, so either the code before it ` +
      "has a bug, or it checks what a caller gives and should be a require.",
    fix: "",
    assertions: [{ kind: "no-panic" }],
  });
  return [{ key: `${site.location.file}:${site.location.line}`, confirm }];
}
