import { mayBeHandle } from "../../replay/recording/task-manager";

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
  for (const hex of encoded.map((each = "") => each.toLowerCase())) {
    // Counted from the end, where a constructor's arguments are, and in steps of a selector.
    for (let start = hex.length - 64; start >= 2; start -= 8) {
      const word = hex.slice(start, start + 64);
      if (/^0{24}(?!0{8})/.test(word)) addresses.add(`0x${word.slice(24)}`);
      else if (mayBeHandle(BigInt(`0x${word}`))) words.add(BigInt(`0x${word}`));
    }
  }
  return { addresses: [...addresses], words: [...words] };
}
