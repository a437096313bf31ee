import { TASK_MANAGER_ADDRESS } from "../protocol/addresses";
import { toWord } from "../protocol/handle";
import { type Provider, quantity, rpc } from "./rpc";

export async function readSlot(provider: Provider, slot: bigint, address = TASK_MANAGER_ADDRESS): Promise<bigint> {
  return BigInt(await rpc(provider, "eth_getStorageAt", address, toWord(slot), "latest"));
}

/** Writes a mock's storage with no transaction, block or nonce. */
export async function writeSlot(
  provider: Provider,
  slot: bigint,
  value: bigint,
  address = TASK_MANAGER_ADDRESS,
): Promise<void> {
  await rpc(provider, "hardhat_setStorageAt", address, quantity(slot), toWord(value));
}

export function codeAt(provider: Provider, address: string): Promise<string> {
  return rpc(provider, "eth_getCode", address, "latest");
}
