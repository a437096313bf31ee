import { CofheError } from "../../protocol/cofhe-error";
import { type FheTypeName, typeName } from "../../protocol/fhe-types";
import { type HandleLike, resolveHandle, typeOf } from "../../protocol/handle";
import { solidityName } from "../../protocol/operations";
import { requireOptions } from "../../protocol/options";
import { describeHandle } from "../../protocol/plaintext";
import { show } from "../../protocol/text";
import { indexOf } from "./chain-index";
import { getPlaintext } from "../reading/plaintexts";
import { type Audience, audiencesOf, describeAudience, type Witness } from "../reading/readers";
import type { Provider } from "../rpc";
import { wrapIn } from "./wraps";

export interface ExplainOptions {
  /** How many levels of operands to show. Default 8. */
  depth?: number;
}

export interface Ancestor extends Audience {
  /** The operation's name, or `input` for a handle that no operation on this chain made. */
  name: string;
  handle: bigint;
  type: FheTypeName;
  value: bigint;
  /** How it lost bits or divided by zero, if it did. */
  wrapped?: string;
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
export async function ancestry(
  provider: Provider,
  input: HandleLike,
  options: ExplainOptions = {},
  witness: Witness,
): Promise<Ancestor> {
  requireOptions("explain", options, ["depth"]);
  const { depth: depthLimit = DEFAULT_DEPTH } = options;
  if (!(Number.isInteger(depthLimit) || depthLimit === Infinity) || depthLimit < 0) {
    throw new CofheError("InvalidArguments", `depth is ${show(depthLimit)}, and must be a whole number from 0.`);
  }
  const index = await indexOf(provider);
  const opened = new Set<bigint>();
  const nodes: Ancestor[] = [];
  const blocks: number[] = [];
  let size = 1;

  // The size limit bounds this recursion too.
  async function visit(handle: bigint, depth: number): Promise<Ancestor> {
    const value = await getPlaintext(provider, handle);
    const task = index.makingsOf(handle).at(-1);
    const wrapped = task && (await wrapIn(provider, task));
    const step = { name: task?.name ?? "input", handle, type: typeName(typeOf(handle)), value };
    const node: Ancestor = { ...step, ...(wrapped && { wrapped }), isPublic: false, readers: [], operands: [] };
    nodes.push(node);
    if (task !== undefined) blocks.push(task.block);
    if (task === undefined || task.operands.length === 0) return node;
    if (opened.has(handle)) return Object.assign(node, { cut: "repeated" });
    if (depth >= depthLimit) return Object.assign(node, { cut: "depth" });
    if (size + task.operands.length > MOST_OPERATIONS) return Object.assign(node, { cut: "size" });
    opened.add(handle);
    size += task.operands.length;
    for (const operand of task.operands) node.operands.push(await visit(operand, depth + 1));
    return node;
  }
  const root = await visit(await resolveHandle(input), 0);
  const handles = nodes.map(({ handle }) => handle);
  const audiences = await audiencesOf(provider, handles, blocks, witness);
  for (const node of nodes) Object.assign(node, audiences.get(node.handle));
  return root;
}

/** `euint8(4471..0208)[254] = FHE.sub; wrapped: 5 - 7 is below zero; readable by Tally` */
export function describeStep(step: Omit<Ancestor, "operands" | "value"> & { value?: bigint }): string {
  const source = step.name === "input" ? "input" : solidityName(step.name, step.handle);
  const notes = [step.wrapped && `wrapped: ${step.wrapped}`, describeAudience(step)];
  return [`${describeHandle(step.handle, step.value)} = ${source}`, ...notes.filter(Boolean)].join("; ");
}

export function formatAncestry(node: Ancestor, indent = ""): string {
  const lines = [describeStep(node) + (node.cut ? CUT_NOTES[node.cut] : "")];
  node.operands.forEach((operand, index) => {
    const [branch, trunk] = index === node.operands.length - 1 ? ["└ ", "  "] : ["├ ", "│ "];
    lines.push(indent + branch + formatAncestry(operand, indent + trunk));
  });
  return lines.join("\n");
}
