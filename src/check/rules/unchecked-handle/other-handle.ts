import { shortAddress } from "../../../protocol/short-address";
import { TaskManagerView } from "../../../replay/recording/task-manager";
import { describeValue, valueText } from "../../model/rule";
import { uncheckedHandle } from "./foreign-uses";
import type { Scene } from "../../facts/facts";
import { offsetsOf, replaced } from "../../engines/trials/call-data";
import { STRANGER, type Trial, type Tried } from "../../engines/trials/trial";

const MOST_HANDLES = 8;
/** A contract may refuse one other handle for a reason of its own. Those after these are like them. */
const MOST_OTHERS = 2;

/** `unchecked-handle`: the call again, with a handle that the contract may use and the sender may not. */
export async function otherHandle(trial: Trial): Promise<Tried[]> {
  const { transaction, recording, title } = trial.honest;
  const taskManager = new TaskManagerView(trial.machineOn(trial.before));
  const found: Tried[] = [];
  const judge = (shownBy: Scene | undefined, handle: bigint, witness: string, was?: string): boolean => {
    if (shownBy === undefined) return false;
    const breaches = uncheckedHandle(shownBy.recording, shownBy).filter((breach) => breach.handle === handle);
    found.push(...breaches.map((breach) => ({ breach: { ...breach, witness }, shownBy, was })));
    return breaches.length > 0;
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
      const witness =
        `with the handle of ${describeValue(other, taskManager.values.get(other))}, which the contract holds, in place of ` +
        `the sender's own (${valueText(handle, value)} in the test), in ${title} from ${shortAddress(transaction.from)}`;
      isShown ||= judge(
        await trial.run({ input: replaced(transaction.input, handle, other) }),
        other,
        witness,
        valueText(handle, value),
      );
    }
    if (isShown) continue;

    // The test may have no other handle. Its own is another's to everyone else.
    const funded = trial.before.fork();
    funded.addBalance(STRANGER, BigInt(transaction.value));
    const witness = `with the same handle, of ${describeValue(handle, value)}, in ${title} from an account that has no access to it`;
    judge(await trial.run({ from: STRANGER }, funded), handle, witness);
  }
  return found;
}
