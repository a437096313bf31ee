import { toUtf8String } from "ethers";
import { isSameAddress, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { operandCount } from "../../protocol/operations";
import { interfaceOf } from "../calls";
import type { Log } from "../blocks/mined";

/** One `TaskCreated` event. */
export interface Task {
  name: string;
  handle: bigint;
  operands: bigint[];
  transactionHash: string;
  block: number;
}

export const TASK_CREATED = interfaceOf("MockTaskManager").getEvent("TaskCreated")!.topicHash;
const INPUT_VERIFIED = interfaceOf("MockTaskManager").getEvent("InputVerified")!.topicHash;

/** The handle of an `InputVerified` event, or nothing for any other. */
export function verifiedInputOf({ address, topics }: Log): bigint[] {
  return isSameAddress(address, TASK_MANAGER_ADDRESS) && topics[0] === INPUT_VERIFIED ? [BigInt(topics[1])] : [];
}

export function tasksIn(logs: Log[]): Task[] {
  return logs
    .filter(({ address, topics }) => isSameAddress(address, TASK_MANAGER_ADDRESS) && topics[0] === TASK_CREATED)
    .map(readTask);
}

export function readTask({ data, transactionHash, blockNumber }: Log): Task {
  const hex = (index: number, bytes = 32): string => `0x${data.slice(2 + 64 * index, 2 + 64 * index + 2 * bytes)}`;
  const name = toUtf8String(hex(6, Number(hex(5))));
  const operands = [2, 3, 4].slice(0, operandCount(name)).map((index) => BigInt(hex(index)));
  return { name, handle: BigInt(hex(0)), operands, transactionHash, block: Number(blockNumber) };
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
