import type { Chain } from "./chain";
import { wordsIn } from "./gas";
import { MarkedBytes } from "./marked-bytes";

const IDENTITY = 0x04;
const LAST_OF_CANCUN = 0x0a;
const LAST_OF_PRAGUE = 0x11;
const P256 = 0x100;

/** The others' prices differ between hardforks, or take tables. */
const PRICES: Record<number, ((input: Buffer) => number) | undefined> = {
  0x01: () => 3000,
  0x02: ({ length }) => 60 + 12 * wordsIn(length),
  0x03: ({ length }) => 600 + 120 * wordsIn(length),
  [IDENTITY]: ({ length }) => 15 + 3 * wordsIn(length),
  0x06: () => 150,
  0x07: () => 6000,
  0x08: ({ length }) => 45_000 + 34_000 * Math.floor(length / 192),
  0x09: (input) => (input.length < 4 ? 0 : input.readUInt32BE()),
  0x0a: () => 50_000,
  [P256]: () => 6900,
};

const LOW = `0x${"0".repeat(37)}`;

/** A quick test that spares most addresses the other. */
export function mayBePrecompile(address: string): boolean {
  return address.startsWith(LOW);
}

export async function isPrecompile(address: string, chain: Chain, hasPrague: boolean): Promise<boolean> {
  const number = Number(address);
  if (number === P256) return chain.has("osaka");
  return number >= 1 && number <= (hasPrague ? LAST_OF_PRAGUE : LAST_OF_CANCUN);
}

export function precompilePrice(address: string, input: MarkedBytes): number | undefined {
  return PRICES[Number(address)]?.(input.bytes);
}

/** They keep no state, so the chain can answer for them. Gives nothing for an input that is refused. */
export async function runPrecompile(
  address: string,
  input: MarkedBytes,
  chain: Chain,
): Promise<MarkedBytes | undefined> {
  // Some compilers and libraries copy memory with this one, so it must keep the marks.
  if (Number(address) === IDENTITY) return input;
  const output = await chain.call(address, input.toHex());
  return output === undefined ? undefined : MarkedBytes.fromHex(output);
}
