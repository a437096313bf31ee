import { Op } from "./opcodes";

// The prices of Cancun, which Prague and Osaka keep. A test holds them to Hardhat's.

export const WARM_ACCESS = 100;
export const COLD_ACCOUNT = 2600;
export const COLD_SLOT = 2100;
export const NEW_ACCOUNT = 25_000;
export const CALL_VALUE = 9000;
/** What a call with value gives its callee for free. It is too little to store anything. */
export const STIPEND = 2300;
export const CODE_BYTE = 200;
export const AUTHORIZATION = 25_000;
export const AUTHORIZATION_REFUND = 12_500;

const SLOT_SET = 20_000;
const SLOT_RESET = 2900;
const SLOT_CLEARED = 4800;

/** What each instruction costs whatever its arguments are. */
export const FIXED_GAS = new Uint16Array(256).fill(3, Op.PUSH0 + 1, Op.SWAP16 + 1);
// prettier-ignore
for (const [price, ...ops] of [
  [1, Op.JUMPDEST],
  [2, Op.ADDRESS, Op.ORIGIN, Op.CALLER, Op.CALLVALUE, Op.CALLDATASIZE, Op.CODESIZE, Op.GASPRICE, Op.RETURNDATASIZE],
  [2, Op.COINBASE, Op.TIMESTAMP, Op.NUMBER, Op.PREVRANDAO, Op.GASLIMIT, Op.CHAINID, Op.BASEFEE, Op.BLOBBASEFEE],
  [2, Op.POP, Op.PC, Op.MSIZE, Op.GAS, Op.PUSH0],
  [3, Op.ADD, Op.SUB, Op.LT, Op.GT, Op.SLT, Op.SGT, Op.EQ, Op.ISZERO, Op.AND, Op.OR, Op.XOR, Op.NOT, Op.BYTE],
  [3, Op.SHL, Op.SHR, Op.SAR, Op.CALLDATALOAD, Op.MLOAD, Op.MSTORE, Op.MSTORE8, Op.BLOBHASH],
  [3, Op.CALLDATACOPY, Op.CODECOPY, Op.RETURNDATACOPY, Op.MCOPY],
  [5, Op.MUL, Op.DIV, Op.SDIV, Op.MOD, Op.SMOD, Op.SIGNEXTEND, Op.CLZ, Op.SELFBALANCE],
  [8, Op.ADDMOD, Op.MULMOD, Op.JUMP],
  [10, Op.EXP, Op.JUMPI],
  [20, Op.BLOCKHASH],
  [30, Op.KECCAK256],
  [100, Op.TLOAD, Op.TSTORE],
  [5000, Op.SELFDESTRUCT],
  [32_000, Op.CREATE, Op.CREATE2],
]) for (const op of ops) FIXED_GAS[op] = price;

export function wordsIn(bytes: number): number {
  return Math.ceil(bytes / 32);
}

export function memoryGas(words: number): number {
  return 3 * words + Math.floor((words * words) / 512);
}

/** The most that a call may pass on. */
export function passable(gas: number): number {
  return gas - Math.floor(gas / 64);
}

/** The price of a store to a warm slot, and what it adds to the refund (EIP-2200 and EIP-3529). */
export function storeGas(original: bigint, current: bigint, next: bigint): { price: number; refund: number } {
  if (current === next) return { price: WARM_ACCESS, refund: 0 };
  const firstPrice = original === 0n ? SLOT_SET : SLOT_RESET;
  const cleared = original === 0n ? 0 : SLOT_CLEARED * (Number(next === 0n) - Number(current === 0n));
  if (current === original) return { price: firstPrice, refund: cleared };
  return { price: WARM_ACCESS, refund: cleared + (next === original ? firstPrice - WARM_ACCESS : 0) };
}
