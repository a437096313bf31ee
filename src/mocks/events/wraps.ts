import { typeOf } from "../../protocol/handle";
import { solidityName } from "../../protocol/operations";
import { describeWrap, mayWrap } from "../../circuit/wrapping";
import { indexOf } from "./chain-index";
import type { Task } from "./task-events";
import { findPlaintext } from "../reading/plaintexts";
import type { Provider } from "../rpc";

const MOST_SEARCHED = 500;
const MOST_TOLD = 3;

/** How an operation lost bits or divided by zero, if it did. */
export async function wrapIn(provider: Provider, { name, handle, operands }: Task): Promise<string | undefined> {
  if (!mayWrap(name)) return undefined;
  const values = await Promise.all(operands.map((operand) => findPlaintext(provider, operand)));
  return describeWrap(name, values, typeOf(handle));
}

/** The nearest steps that wrapped on the way to a handle, as sentences. An arm that a select did not take has no part. */
export async function wrapsBehind(provider: Provider, handle: bigint): Promise<string[]> {
  const index = await indexOf(provider);
  const wraps: string[] = [];
  const reached = new Set([handle]);
  for (const next of reached) {
    const task = index.makingsOf(next).at(-1);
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
