import { readBytes32 } from "../protocol/bytes32";
import { CofheError } from "../protocol/cofhe-error";
import { type FheTypeName, typeName } from "../protocol/fhe-types";
import { typeOf } from "../protocol/handle";
import { isObject } from "../protocol/records";
import { show } from "../protocol/text";
import { isTaskLog, readTask, verifiedInputOf } from "./history";
import { requireMined } from "./mining";
import { findPlaintext, getPlaintext } from "./plaintexts";
import { requireMocks } from "./presence";
import type { Provider } from "./rpc";

type Transaction = string | { hash: string } | { transactionHash: string } | null;

/** A transaction's hash, response or receipt, or a promise of one. */
export type TransactionLike = Transaction | PromiseLike<Transaction>;

export interface TracedOperation {
  /** The name in the network's event: `add`, `select`, `trivialEncrypt`. */
  name: string;
  handle: bigint;
  type: FheTypeName;
  value: bigint;
  operands: bigint[];
}

export interface TracedInput {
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
  /** The longest chain of operations in which each needs the one before. It sets the latency on the network. */
  depth: number;
}

/** @param describeRevert Says why a transaction reverted. */
export async function trace(
  provider: Provider,
  transaction: TransactionLike,
  describeRevert: (hash: string) => Promise<string>,
): Promise<Trace> {
  const hash = hashOf(await transaction);
  await requireMocks(provider);
  const receipt = await requireMined(provider, hash);
  if (Number(receipt.status) === 0) {
    throw new CofheError(
      "InvalidArguments",
      `transaction ${hash} reverted, which erased its events. To see its operations, send it inside mocks.withLogs. ` +
        `It reverted with ${await describeRevert(hash)}`,
    );
  }

  const result: Trace = { inputs: [], operations: [], counts: {}, depth: 0 };
  for (const handle of receipt.logs.flatMap(verifiedInputOf)) {
    result.inputs.push({ handle, type: typeName(typeOf(handle)), value: await findPlaintext(provider, handle) });
  }
  const depths = new Map<bigint, number>();
  for (const { name, handle, operands } of receipt.logs.filter(isTaskLog).map(readTask)) {
    const depth = 1 + Math.max(0, ...operands.map((operand) => depths.get(operand) ?? 0));
    depths.set(handle, depth);
    result.depth = Math.max(result.depth, depth);
    result.counts[name] = (result.counts[name] ?? 0) + 1;
    const value = await getPlaintext(provider, handle);
    result.operations.push({ name, handle, type: typeName(typeOf(handle)), value, operands });
  }
  return result;
}

/** A table of the operations by name and type, and the depth. */
export function formatTrace({ inputs, operations, depth }: Trace): string {
  const counts = new Map<string, number>();
  for (const { name, type } of [...inputs.map(({ type }) => ({ name: "input", type })), ...operations]) {
    const row = `${name.padEnd(16)}${type.padEnd(10)}`;
    counts.set(row, (counts.get(row) ?? 0) + 1);
  }
  return [
    `${operations.length} FHE operation${operations.length === 1 ? "" : "s"}, depth ${depth} (the longest dependent chain)`,
    ...[...counts].sort((a, b) => b[1] - a[1]).map(([row, count]) => `  ${row}${String(count).padStart(5)}`),
  ].join("\n");
}

export function hashOf(transaction: unknown): string {
  const hash = readBytes32(isObject(transaction) ? (transaction.hash ?? transaction.transactionHash) : transaction);
  if (hash !== undefined) return hash;
  throw new CofheError("InvalidArguments", `${show(transaction)} is not a transaction hash, response or receipt.`);
}
