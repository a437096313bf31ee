import { TaskManagerView } from "../../../replay/recording/task-manager";
import { offsetsOf, replaced } from "../../engines/trials/call-data";
import type { TrialViolation } from "../../engines/trials/hook";
import type { Trial } from "../../engines/trials/trial";
import { ACCOMPLICE, STRANGER } from "../../facts/actors";
import type { Facts } from "../../facts/facts";
import { type Change, changedValue } from "../../model/witness";
import { foreignUsesIn } from "./foreign-uses";

const MOST_HANDLES = 8;
/** A contract may refuse one other handle for a reason of its own. Those after these are like them. */
const MOST_OTHERS = 2;

/** The call again, with a handle that the contract may use and the sender may not. */
export async function withOtherHandles(trial: Trial): Promise<TrialViolation[]> {
  const { transaction, recording } = trial.original;
  const taskManager = new TaskManagerView(trial.machineOn(trial.before));
  const found: TrialViolation[] = [];
  const shows = (shownBy: Facts | undefined, handle: bigint, change: Change): boolean => {
    if (shownBy === undefined) return false;
    const violations = foreignUsesIn(shownBy).filter((violation) => violation.handle === handle);
    found.push(...violations.map((violation) => ({ ...violation, shownBy, change })));
    return violations.length > 0;
  };

  // The sender chooses only the handles in the call's data, and an input's is bound by its signature.
  const inputs = recording.operations.flatMap(({ name, handle }) => (name === "input" ? handle : []));
  const given = [...trial.others].filter(
    ([handle]) => !inputs.includes(handle) && offsetsOf(transaction.input, handle).length > 0,
  );
  for (const [handle, candidates] of trial.firstOf(given, MOST_HANDLES, "handles")) {
    const others: bigint[] = [];
    for (const other of new Set(candidates))
      if (others.length < MOST_OTHERS && !(await taskManager.isLasting(other, transaction.from))) others.push(other);
    const value = recording.values.get(handle);

    let isShown = false;
    for (const other of others) {
      await taskManager.learn(other);
      const change: Change = { kind: "other-handle", ...changedValue(other, taskManager.values.get(other), value) };
      isShown ||= shows(await trial.run({ input: replaced(transaction.input, handle, other) }), other, change);
    }
    if (isShown) continue;

    // The test may have no other handle. Then an account that may not use the sender's own passes that.
    const from = transaction.from === STRANGER ? ACCOMPLICE : STRANGER;
    const funded = trial.before.fork();
    funded.addBalance(from, BigInt(transaction.value));
    shows(await trial.run({ from }, funded), handle, { kind: "other-sender", ...changedValue(handle, value) });
  }
  return found;
}
