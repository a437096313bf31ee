import { Op } from "./opcodes";

export const MAX_WORD = (1n << 256n) - 1n;

const signed = (word: bigint): bigint => BigInt.asIntN(256, word);
const unsigned = (value: bigint): bigint => (value >= 0n && value <= MAX_WORD ? value : BigInt.asUintN(256, value));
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
  [Op.ADD]: (a, b) => unsigned(a + b),
  [Op.MUL]: (a, b) => unsigned(a * b),
  [Op.SUB]: (a, b) => unsigned(a - b),
  [Op.DIV]: (a, b) => (b === 0n ? 0n : a / b),
  [Op.SDIV]: (a, b) => (b === 0n ? 0n : unsigned(signed(a) / signed(b))),
  [Op.MOD]: (a, b) => (b === 0n ? 0n : a % b),
  [Op.SMOD]: (a, b) => (b === 0n ? 0n : unsigned(signed(a) % signed(b))),
  [Op.EXP]: power,
  [Op.SIGNEXTEND]: (byte, word) => (byte > 30n ? word : unsigned(BigInt.asIntN(8 * Number(byte) + 8, word))),
  [Op.LT]: (a, b) => bit(a < b),
  [Op.GT]: (a, b) => bit(a > b),
  [Op.SLT]: (a, b) => bit(signed(a) < signed(b)),
  [Op.SGT]: (a, b) => bit(signed(a) > signed(b)),
  [Op.EQ]: (a, b) => bit(a === b),
  [Op.AND]: (a, b) => a & b,
  [Op.OR]: (a, b) => a | b,
  [Op.XOR]: (a, b) => a ^ b,
  [Op.BYTE]: (byte, word) => (byte > 31n ? 0n : (word >> (248n - 8n * byte)) & 0xffn),
  [Op.SHL]: (shift, word) => (shift > 255n ? 0n : unsigned(word << shift)),
  [Op.SHR]: (shift, word) => (shift > 255n ? 0n : word >> shift),
  [Op.SAR]: (shift, word) => unsigned(signed(word) >> (shift > 255n ? 255n : shift)),
};
