import { typeOf } from "../../protocol/handle";
import { solidityName } from "../../protocol/operations";
import { describeWrap } from "../../protocol/wrapping";
import { type Task, taskFinder } from "./task-events";
import { findPlaintext } from "../reading/plaintexts";
import type { Provider } from "../rpc";

const MOST_SEARCHED = 500;
const MOST_TOLD = 3;

/** How an operation lost bits or divided by zero, if it did. */
export async function wrapIn(provider: Provider, { name, handle, operands }: Task): Promise<string | undefined> {
  if (!/^(add|sub|mul|square|cast|div|rem)$/.test(name)) return undefined;
  const values = await Promise.all(operands.map((operand) => findPlaintext(provider, operand)));
  return values.includes(undefined) ? undefined : describeWrap(name, values as bigint[], typeOf(handle));
}

/** The nearest steps that wrapped on the way to a handle, as sentences. An arm that a select did not take has no part. */
export async function wrapsBehind(provider: Provider, handle: bigint): Promise<string[]> {
  const findTask = taskFinder(provider);
  const wraps: string[] = [];
  const reached = new Set([handle]);
  for (const next of reached) {
    const task = await findTask(next);
    if (task === undefined) continue;
    const wrap = await wrapIn(provider, task);
    if (wrap !== undefined) wraps.push(`${solidityName(task.name, next)} wrapped: ${wrap}.`);
    if (wraps.length === MOST_TOLD) break;
    const [condition, ifTrue, ifFalse] = task.operands;
    const taken =
      task.name !== "select" ? task.operands : [(await findPlaintext(provider, condition)) ? ifTrue : ifFalse];
    if (reached.size < MOST_SEARCHED) for (const operand of taken) reached.add(operand);
  }
  return wraps;
}
