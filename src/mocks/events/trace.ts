import { readBytes32 } from "../../protocol/bytes32";
import { CofheError } from "../../protocol/cofhe-error";
import { type FheTypeName, typeName } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { describeStep } from "./ancestry";
import { depthOf, tasksIn, verifiedInputOf } from "./task-events";
import { requireMined } from "../blocks/mining";
import { findPlaintext, getPlaintext } from "../reading/plaintexts";
import { requireMocks } from "../install/presence";
import { type Audience, audiencesOf, type Witness } from "../reading/readers";
import type { Provider } from "../rpc";
import { wrapIn } from "./wraps";

type Sent = string | { hash: string } | { transactionHash: string } | null;

/** A transaction's hash, response or receipt, or a promise of one. */
export type TransactionLike = Sent | PromiseLike<Sent>;

export interface TracedOperation extends Audience {
  /** The name in the network's event: `add`, `select`, `trivialEncrypt`. */
  name: string;
  handle: bigint;
  type: FheTypeName;
  value: bigint;
  operands: bigint[];
  /** How it lost bits or divided by zero, if it did. */
  wrapped?: string;
}

export interface TracedInput extends Audience {
  handle: bigint;
  type: FheTypeName;
  /** Absent if the mock was never given it. */
  value?: bigint;
}

export interface Trace {
  /** The inputs that it verified in a batch. Those of cofhe-contracts 0.1 leave no event. */
  inputs: TracedInput[];
  operations: TracedOperation[];
  /** How many operations have each name. */
  counts: Record<string, number>;
  /** The longest chain of operations in which each needs the one before. */
  depth: number;
}

export async function trace(provider: Provider, transaction: TransactionLike, witness: Witness): Promise<Trace> {
  const hash = hashOf(await transaction);
  await requireMocks(provider);
  const receipt = await requireMined(provider, hash);
  if (Number(receipt.status) === 0) {
    throw new CofheError(
      "InvalidArguments",
      `transaction ${hash} reverted, which erased its events. To see its operations, send it inside mocks.withLogs. ` +
        `It reverted with ${await witness.describeRevert(hash)}`,
    );
  }

  const result: Trace = { inputs: [], operations: [], counts: {}, depth: 0 };
  const inputs = receipt.logs.flatMap(verifiedInputOf);
  const tasks = tasksIn(receipt.logs);
  const audiences = await audiencesOf(
    provider,
    [...inputs, ...tasks.map(({ handle }) => handle)],
    [Number(receipt.blockNumber)],
    witness,
  );
  for (const handle of inputs) {
    const value = await findPlaintext(provider, handle);
    result.inputs.push({ handle, type: typeName(typeOf(handle)), value, ...audiences.get(handle)! });
  }
  result.depth = depthOf(tasks);
  for (const task of tasks) {
    const { name, handle, operands } = task;
    result.counts[name] = (result.counts[name] ?? 0) + 1;
    const value = await getPlaintext(provider, handle);
    const wrapped = await wrapIn(provider, task);
    const operation = { name, handle, type: typeName(typeOf(handle)), value, operands, ...(wrapped && { wrapped }) };
    result.operations.push({ ...operation, ...audiences.get(handle)! });
  }
  return result;
}

/** A table of the operations by name and type, the depth, and the results that wrapped or that someone may read. */
export function formatTrace({ inputs, operations, depth }: Trace): string {
  const counts = new Map<string, number>();
  const steps = [...inputs.map((input) => ({ name: "input", ...input })), ...operations];
  const notable = steps.filter((step) => "wrapped" in step || step.isPublic || step.readers.length > 0);
  for (const { name, type } of steps) {
    const row = `${name.padEnd(16)}${type.padEnd(10)}`;
    counts.set(row, (counts.get(row) ?? 0) + 1);
  }
  return [
    `${operations.length} FHE operation${operations.length === 1 ? "" : "s"}, depth ${depth} (the longest dependent chain)`,
    ...[...counts].sort((a, b) => b[1] - a[1]).map(([row, count]) => `  ${row}${String(count).padStart(5)}`),
    ...(notable.length === 0 ? [] : ["Results that wrapped or may be read (nobody may read the others):"]),
    ...new Set(notable.map((step) => `  ${describeStep(step)}`)),
  ].join("\n");
}

export function hashOf(transaction: unknown): string {
  const hash = readBytes32(isObject(transaction) ? (transaction.hash ?? transaction.transactionHash) : transaction);
  if (hash !== undefined) return hash;
  throw new CofheError("InvalidArguments", `${show(transaction)} is not a transaction hash, response or receipt.`);
}
