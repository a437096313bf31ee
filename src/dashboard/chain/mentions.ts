import { toAddress } from "../../replay/evm/machine";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { looksLikeAddress } from "../../sources/storage/slot-path";

/** What a search finds an entry by, whether or not the page prints it. Addresses are in lower case. */
export interface Mentions {
  addresses: string[];
  /** Handles and hashes. */
  words: bigint[];
}

/** The addresses and handles in ABI-encoded data. A call within a call is not aligned with the outer one's words. */
export function mentionsIn(encoded: Array<string | undefined>): Mentions {
  const addresses = new Set<string>();
  const words = new Set<bigint>();
  for (const hex of encoded.filter((each) => each !== undefined)) {
    // Counted from the end, where a constructor's arguments are, and in steps of a selector.
    for (let start = hex.length - 64; start >= 2; start -= 8) {
      const word = BigInt(`0x${hex.slice(start, start + 64)}`);
      if (looksLikeAddress(word)) addresses.add(toAddress(word));
      else if (mayBeHandle(word)) words.add(word);
    }
  }
  return { addresses: [...addresses], words: [...words] };
}
