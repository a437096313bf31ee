import { slotOf } from "./plaintexts";

// The layout of contracts/lib/Decryptions.sol.
const RESULTS_SLOT = "0xffc5e00a97cd3cc2875e1e84fae4bc3def478bfe757cc82fc6e6c91afca6aa00";

/**
 * When a handle's decryption can be read on the chain: 0 if it was published, a time if FHE.decrypt asked for it, and
 * else undefined.
 * @param load Reads a slot of the task manager.
 */
export async function resultTimeOf(
  handle: bigint,
  load: (slot: bigint) => Promise<bigint>,
): Promise<number | undefined> {
  const word = await load(slotOf(handle, RESULTS_SLOT) + 1n);
  return word === 0n ? undefined : Number(word >> 8n);
}
