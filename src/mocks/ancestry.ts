import { CofheError } from "../protocol/cofhe-error";
import { type FheTypeName, typeName } from "../protocol/fhe-types";
import { type HandleLike, resolveHandle, toWord, typeOf } from "../protocol/handle";
import { solidityName } from "../protocol/operations";
import { requireOptions } from "../protocol/options";
import { describeHandle } from "../protocol/plaintext";
import { show } from "../protocol/text";
import { handleWordOf, type Log, readTask, type Task, taskLogsNewestFirst } from "./history";
import { getPlaintext } from "./plaintexts";
import type { Provider } from "./rpc";

export interface ExplainOptions {
  /** How many levels of operands to show. Default 8. */
  depth?: number;
}

export interface Ancestor {
  /** The operation's name, or `input` for a handle that no operation on this chain made. */
  name: string;
  handle: bigint;
  type: FheTypeName;
  value: bigint;
  operands: Ancestor[];
  /** Why `operands` is left empty, if it is. */
  cut?: "repeated" | "depth" | "size";
}

const DEFAULT_DEPTH = 8;
const MOST_OPERATIONS = 200;

const CUT_NOTES = {
  repeated: " (shown above)",
  depth: " … (cut at this depth)",
  size: ` … (cut after ${MOST_OPERATIONS} lines)`,
};

/** The tree of operations behind a handle. Each sub-expression is opened once. */
export async function ancestry(provider: Provider, input: HandleLike, options: ExplainOptions = {}): Promise<Ancestor> {
  requireOptions("explain", options, ["depth"]);
  const { depth: depthLimit = DEFAULT_DEPTH } = options;
  if (!(Number.isInteger(depthLimit) || depthLimit === Infinity) || depthLimit < 0) {
    throw new CofheError("InvalidArguments", `depth is ${show(depthLimit)}, and must be a whole number from 0.`);
  }
  const findTask = taskFinder(provider);
  const opened = new Set<bigint>();
  let size = 1;

  // The size limit bounds this recursion too.
  async function visit(handle: bigint, depth: number): Promise<Ancestor> {
    const value = await getPlaintext(provider, handle);
    const task = await findTask(handle);
    const node: Ancestor = { name: task?.name ?? "input", handle, type: typeName(typeOf(handle)), value, operands: [] };
    if (task === undefined || task.operands.length === 0) return node;
    if (opened.has(handle)) return { ...node, cut: "repeated" };
    if (depth >= depthLimit) return { ...node, cut: "depth" };
    if (size + task.operands.length > MOST_OPERATIONS) return { ...node, cut: "size" };
    opened.add(handle);
    size += task.operands.length;
    for (const operand of task.operands) node.operands.push(await visit(operand, depth + 1));
    return node;
  }
  return visit(await resolveHandle(input), 0);
}

export function formatAncestry(node: Ancestor, indent = ""): string {
  const source = node.name === "input" ? "input" : solidityName(node.name, node.handle);
  const lines = [`${describeHandle(node.handle, node.value)} = ${source}${node.cut ? CUT_NOTES[node.cut] : ""}`];
  node.operands.forEach((operand, index) => {
    const [branch, trunk] = index === node.operands.length - 1 ? ["└ ", "  "] : ["├ ", "│ "];
    lines.push(indent + branch + formatAncestry(operand, indent + trunk));
  });
  return lines.join("\n");
}

/** Looks handles up, reading no further back than it has to. */
function taskFinder(provider: Provider): (handle: bigint) => Promise<Task | undefined> {
  const batches = taskLogsNewestFirst(provider);
  const logs = new Map<string, Log>();
  return async (handle) => {
    const word = toWord(handle);
    while (!logs.has(word)) {
      const batch = await batches.next();
      if (batch.done) return undefined;
      for (const log of batch.value) logs.set(handleWordOf(log), log);
    }
    return readTask(logs.get(word)!);
  };
}
