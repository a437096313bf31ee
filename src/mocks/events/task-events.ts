import { toUtf8String } from "ethers";
import { isSameAddress, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { toWord } from "../../protocol/handle";
import { operandCount } from "../../protocol/operations";
import { interfaceOf } from "../calls";
import { forkBlockOf, type Provider, quantity, rpc } from "../rpc";

export interface Log {
  address: string;
  topics: string[];
  data: string;
  transactionHash: string;
}

export interface Transaction {
  hash: string;
  from: string;
  to: string | null;
  input: string;
}

/** One `TaskCreated` event. */
export interface Task {
  name: string;
  handle: bigint;
  inputs: bigint[];
  operands: bigint[];
  transactionHash: string;
}

const FIRST_WINDOW = 64;
const TASK_CREATED = interfaceOf("MockTaskManager").getEvent("TaskCreated")!.topicHash;
const INPUT_VERIFIED = interfaceOf("MockTaskManager").getEvent("InputVerified")!.topicHash;
const DECRYPTION_RESULT = interfaceOf("MockTaskManager").getEvent("DecryptionResult")!.topicHash;

export function isTaskLog(log: Log): boolean {
  return isSameAddress(log.address, TASK_MANAGER_ADDRESS) && log.topics[0] === TASK_CREATED;
}

/** The handle of an `InputVerified` event, or nothing for any other. */
export function verifiedInputOf({ address, topics }: Log): bigint[] {
  return isSameAddress(address, TASK_MANAGER_ADDRESS) && topics[0] === INPUT_VERIFIED ? [BigInt(topics[1])] : [];
}

/** The handle of a `DecryptionResult` event, or nothing for any other. */
export function publishedResultOf(log: Log): bigint[] {
  const isResult = isSameAddress(log.address, TASK_MANAGER_ADDRESS) && log.topics[0] === DECRYPTION_RESULT;
  return isResult ? [BigInt(handleWordOf(log))] : [];
}

/** The handle that a task's event is about, read without decoding the rest. */
export function handleWordOf(log: Log): string {
  return log.data.slice(0, 66);
}

export function readTask({ data, transactionHash }: Log): Task {
  const hex = (index: number, bytes = 32): string => `0x${data.slice(2 + 64 * index, 2 + 64 * index + 2 * bytes)}`;
  const name = toUtf8String(hex(6, Number(hex(5))));
  const inputs = [2, 3, 4].map((index) => BigInt(hex(index)));
  return { name, handle: BigInt(hex(0)), inputs, operands: inputs.slice(0, operandCount(name)), transactionHash };
}

/** The longest chain of operations in which each needs the one before. */
export function depthOf(tasks: Task[]): number {
  const depths = new Map<bigint, number>();
  let longest = 0;
  for (const { handle, operands } of tasks) {
    depths.set(handle, 1 + Math.max(0, ...operands.map((operand) => depths.get(operand) ?? 0)));
    longest = Math.max(longest, depths.get(handle)!);
  }
  return longest;
}

/** The first and last block that this chain made itself. Those of a forked chain are not searched. */
export async function localBlocks(provider: Provider): Promise<{ first: number; last: number }> {
  return { first: ((await forkBlockOf(provider)) ?? -1) + 1, last: Number(await rpc(provider, "eth_blockNumber")) };
}

/** Task events in batches, newest first. Events index nothing, so batches grow while the search goes on. */
export async function* taskLogsNewestFirst(provider: Provider): AsyncGenerator<Log[]> {
  const { first, last } = await localBlocks(provider);
  for (let to = last, size = FIRST_WINDOW; to >= first; to -= size, size *= 4) {
    const range = { fromBlock: quantity(Math.max(first, to - size + 1)), toBlock: quantity(to) };
    const filter = { address: TASK_MANAGER_ADDRESS, topics: [TASK_CREATED], ...range };
    yield (await rpc<Log[]>(provider, "eth_getLogs", filter)).reverse();
  }
}

/** Looks handles up, reading no further back than it has to. */
export function taskFinder(provider: Provider): (handle: bigint) => Promise<Task | undefined> {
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
