import { TASK_MANAGER_ADDRESS } from "../protocol/addresses";
import { toWord } from "../protocol/handle";
import { type Provider, quantity, rpc } from "./rpc";

export async function readSlot(provider: Provider, slot: bigint): Promise<bigint> {
  return BigInt(await rpc(provider, "eth_getStorageAt", TASK_MANAGER_ADDRESS, toWord(slot), "latest"));
}

/** Writes the task manager's storage with no transaction, block or nonce. */
export async function writeSlot(provider: Provider, slot: bigint, value: bigint): Promise<void> {
  await rpc(provider, "hardhat_setStorageAt", TASK_MANAGER_ADDRESS, quantity(slot), toWord(value));
}
