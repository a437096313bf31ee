import { getAddress, toBeHex } from "ethers";
import type { Provider } from "../rpc";
import { readSlot, writeSlot } from "../storage";
import { slotOf } from "./plaintexts";

// An input says only whom it was made for. The built-in client notes here who made it, if that is another account.
// The namespace is "hardhat-cofhe.Encrypters", beside those of contracts/lib/Slots.sol. No contract reads it.
const ENCRYPTERS_SLOT = "0xb92b470c40080996f8a01185f4a56aadeaa7547db014262ec1425ec1c20c1000";

export function noteEncrypter(provider: Provider, handle: bigint, account: string): Promise<void> {
  return writeSlot(provider, slotOf(handle, ENCRYPTERS_SLOT), BigInt(account));
}

export async function encrypterOf(provider: Provider, handle: bigint): Promise<string | undefined> {
  const word = await readSlot(provider, slotOf(handle, ENCRYPTERS_SLOT));
  return word === 0n ? undefined : getAddress(toBeHex(word, 20));
}
