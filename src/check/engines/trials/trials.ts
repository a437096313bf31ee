import { createHash } from "node:crypto";
import type { State } from "../../../replay/evm/state";
import type { Facts } from "../../facts/facts";
import { graphOf } from "../../facts/graph";
import type { Collector } from "../../model/collector";
import { type Picture, withFindings } from "../../model/picture";
import type { Quota } from "../../model/quota";
import { valueText } from "../../model/words";
import { candidatesOf } from "../transactions/candidates";
import type { TrialRule, TrialViolation } from "./hook";
import type { StoredHandles } from "./stored-handles";
import { Trial } from "./trial";

/** Puts a trial off until the test's end, or until its block is about to be dropped. */
export type Postpone = (title: string, run: (tests: string[]) => Promise<void>) => void;

export interface TrialSettings {
  rules: TrialRule[];
  collector: Collector;
  admits: Quota;
  postpone: Postpone;
}

/**
 * To be called before `stored` has been told of the transaction.
 * @returns A function that queues its trials once its replay has been verified.
 */
export function prepareTrials(
  facts: Facts,
  before: State,
  stored: StoredHandles,
  settings: TrialSettings,
): (() => void) | undefined {
  const { collector, admits, postpone } = settings;
  const applying = settings.rules.filter(({ trial }) => trial?.appliesTo(facts.transaction, facts.recording, stored));
  if (applying.length === 0) return undefined;
  const path = pathOf(facts);
  const rules = applying.filter(({ id, trial }) => admits(`${id} ${path}`, trial!.timesAlike));
  if (rules.length === 0) return undefined;
  const trial = new Trial(facts, before, stored);
  return () => {
    for (const rule of rules) {
      postpone(facts.title, async (tests) => {
        for (const violation of await rule.trial!.run(trial)) {
          for (const candidate of candidatesOf(rule, violation, violation.shownBy, facts)) {
            const { from, input } = violation.shownBy.transaction;
            const witness = { ...facts.witness(), changes: [violation.change], asChanged: { from, input } };
            const picture = withFindings(pictureOf(violation), [candidate]);
            collector.addCandidate({ ...candidate, foundBy: "trial", witness, picture, tests });
          }
        }
        for (const reason of trial.open) collector.addNotExplored(facts.title, reason, tests);
        trial.open.clear();
      });
    }
  };
}

function pictureOf({ shownBy, handle, change }: TrialViolation): Picture {
  const picture = graphOf(shownBy);
  const was = "was" in change ? valueText(handle, BigInt(change.was!)) : undefined;
  for (const node of picture.nodes.filter((each) => each.handle === handle))
    Object.assign(node, { was, isChanged: was !== undefined });
  return picture;
}

/** Equal for transactions of one kind that took the same arms of every branch. */
function pathOf({ kind, recording }: Facts): string {
  const paths = new Set(recording.calls.map(({ trail }) => [...new Set(trail)].join()));
  return createHash("sha1")
    .update([kind, ...paths].join("\n"))
    .digest("hex");
}
