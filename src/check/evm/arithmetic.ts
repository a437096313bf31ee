export const MAX_WORD = (1n << 256n) - 1n;

const signed = (word: bigint): bigint => BigInt.asIntN(256, word);
const unsigned = (value: bigint): bigint => BigInt.asUintN(256, value);
const bit = (holds: boolean): bigint => (holds ? 1n : 0n);

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n, base = unsigned(base * base)) {
    if (exponent & 1n) result = unsigned(result * base);
  }
  return result;
}

/** The instructions that take two words and give one, by opcode. `a` is the top of the stack. */
export const BINARY: Record<number, ((a: bigint, b: bigint) => bigint) | undefined> = {
  0x01: (a, b) => unsigned(a + b),
  0x02: (a, b) => unsigned(a * b),
  0x03: (a, b) => unsigned(a - b),
  0x04: (a, b) => (b === 0n ? 0n : a / b),
  0x05: (a, b) => (b === 0n ? 0n : unsigned(signed(a) / signed(b))),
  0x06: (a, b) => (b === 0n ? 0n : a % b),
  0x07: (a, b) => (b === 0n ? 0n : unsigned(signed(a) % signed(b))),
  0x0a: power,
  0x0b: (byte, word) => (byte > 30n ? word : unsigned(BigInt.asIntN(8 * Number(byte) + 8, word))),
  0x10: (a, b) => bit(a < b),
  0x11: (a, b) => bit(a > b),
  0x12: (a, b) => bit(signed(a) < signed(b)),
  0x13: (a, b) => bit(signed(a) > signed(b)),
  0x14: (a, b) => bit(a === b),
  0x16: (a, b) => a & b,
  0x17: (a, b) => a | b,
  0x18: (a, b) => a ^ b,
  0x1a: (byte, word) => (byte > 31n ? 0n : (word >> (248n - 8n * byte)) & 0xffn),
  0x1b: (shift, word) => (shift > 255n ? 0n : unsigned(word << shift)),
  0x1c: (shift, word) => (shift > 255n ? 0n : word >> shift),
  0x1d: (shift, word) => unsigned(signed(word) >> (shift > 255n ? 255n : shift)),
};
