import { keccak256 } from "ethers";
import { BINARY, MAX_WORD } from "./arithmetic";
import { FIXED_GAS, memoryGas, wordsIn } from "./gas";
import { Halt, type Mark, MarkedBytes, toSize } from "./marked-bytes";
import { Op } from "./opcodes";
import type { Program } from "./program";

export interface Message {
  kind: "call" | "delegate" | "create";
  /** Whose storage the code works on. Addresses are in lower case. */
  address: string;
  sender: string;
  value: bigint;
  gas: number;
  isStatic: boolean;
  program: Program;
  input: MarkedBytes;
  parent?: Frame;
}

const MOST_STACK = 1024;
const MOST_REMEMBERED = 4096;
const hashes = new Map<string, bigint>();

/** Hashing is the dearest step by far, and a transaction finds the same slots again and again. */
function hashOf(data: MarkedBytes): bigint {
  if (data.length > 128) return BigInt(keccak256(data.bytes));
  const key = data.bytes.toString("latin1");
  if (hashes.size === MOST_REMEMBERED) hashes.clear();
  if (!hashes.has(key)) hashes.set(key, BigInt(keccak256(data.bytes)));
  return hashes.get(key)!;
}

/** One running call, and the instructions that need nothing outside it. */
export class Frame {
  readonly depth: number;
  /** What is left. Below zero, the call has run out. */
  gas: number;
  /** The code, as CODECOPY reads it. */
  code: MarkedBytes;
  returned = new MarkedBytes();
  /** Every program counter so far, if an observer has asked for them. */
  trail?: number[];
  /** Told when a marked word is found equal to one with another mark, or with none. */
  onMatch?: (word: bigint, marks: Mark[]) => void;
  /** Told of each hash of two words, which is how a mapping finds the slot of a key. */
  onKey?: (hash: bigint, keyAndSlot: MarkedBytes) => void;
  /** Told of each word of an event. */
  onEmit?: (word: bigint, mark: Mark) => void;
  /** The mark of the word that was popped last. */
  poppedMark: Mark = 0;

  private readonly stack: bigint[] = [];
  private readonly marks: Mark[] = [];
  private readonly memory = new MarkedBytes();
  private memoryWords = 0;
  private pc = 0;

  constructor(readonly message: Message) {
    this.code = message.program.code;
    this.gas = message.gas;
    this.depth = (message.parent?.depth ?? -1) + 1;
  }

  charge(gas: number): void {
    if ((this.gas -= gas) < 0) throw new Halt();
  }

  push(word: bigint, mark: Mark = 0): void {
    if (this.stack.length === MOST_STACK) throw new Halt();
    this.stack.push(word);
    this.marks.push(mark);
  }

  pop(): bigint {
    if (this.stack.length === 0) throw new Halt();
    this.poppedMark = this.marks.pop()!;
    return this.stack.pop()!;
  }

  /** Pops an offset and a length. */
  popRange(): [number, number] {
    return this.range(this.pop(), this.pop());
  }

  popBytes(): MarkedBytes {
    return this.memory.slice(...this.popRange());
  }

  write(offset: number, data: MarkedBytes): void {
    this.memory.set(offset, data);
  }

  /** Pops a place in memory, a place in `source` and a length, and copies. */
  copyFrom(source: MarkedBytes): void {
    const [to, from, length] = [this.pop(), this.pop(), this.pop()];
    const [offset, size] = this.range(to, length);
    if (source === this.memory) this.range(from, length);
    this.charge(3 * wordsIn(size));
    if (source === this.returned && from + length > source.length) throw new Halt();
    this.memory.set(offset, source.slice(Number(from), size));
  }

  /** Runs up to an instruction that needs more than this call, or until no steps are left. Gives that opcode. */
  advance(budget: { steps: number }): Op {
    const { stack, marks, trail } = this;
    const { program } = this.message;
    const { bytes } = program.code;
    while (budget.steps-- > 0) {
      const pc = this.pc++;
      const op: number = pc < bytes.length ? bytes[pc] : Op.STOP;
      trail?.push(pc);
      this.charge(FIXED_GAS[op]);
      if (op >= Op.PUSH0 && op <= Op.PUSH32) {
        this.push(program.pushedAt(pc, op - Op.PUSH0));
        this.pc += op - Op.PUSH0;
      } else if (op >= Op.DUP1 && op <= Op.DUP16) {
        const index = stack.length - 1 - (op - Op.DUP1);
        if (index < 0) throw new Halt();
        this.push(stack[index], marks[index]);
      } else if (op >= Op.SWAP1 && op <= Op.SWAP16) this.swap(op - Op.SWAP1 + 1);
      else if (BINARY[op] !== undefined) this.calculate(op);
      else if (!this.step(op)) return op;
    }
    return Op.STOP;
  }

  private swap(distance: number): void {
    const { stack, marks } = this;
    const top = stack.length - 1;
    if (distance > top) throw new Halt();
    const word = stack[top];
    const mark = marks[top];
    stack[top] = stack[top - distance];
    marks[top] = marks[top - distance];
    stack[top - distance] = word;
    marks[top - distance] = mark;
  }

  /** A word keeps its mark through masks and shifts that leave it as it is. */
  private calculate(op: Op): void {
    const a = this.pop();
    const markOfA = this.poppedMark;
    const b = this.pop();
    const markOfB = this.poppedMark;
    if (op === Op.EXP && b !== 0n) this.charge(50 * Math.ceil(b.toString(16).length / 2));
    const result = BINARY[op]!(a, b);
    if (markOfA === 0 && markOfB === 0) return this.push(result);
    const compares = op === Op.EQ || op === Op.SUB || op === Op.XOR;
    if (compares && a === b && markOfA !== markOfB) this.onMatch?.(a, [markOfA, markOfB]);
    this.push(result, (result === a ? markOfA : 0) || (result === b ? markOfB : 0));
  }

  private step(op: Op): boolean {
    const { memory, message } = this;
    switch (op) {
      case Op.JUMPDEST:
        break;
      case Op.POP:
        this.pop();
        break;
      case Op.JUMP:
      case Op.JUMPI: {
        const target = Number(this.pop());
        if (op === Op.JUMPI && this.pop() === 0n) break;
        if (message.program.isJumpTarget[target] !== 1) throw new Halt();
        this.pc = target;
        break;
      }
      case Op.ISZERO:
        this.push(this.pop() === 0n ? 1n : 0n);
        break;
      case Op.NOT:
        this.push(this.pop() ^ MAX_WORD);
        break;
      case Op.ADDMOD:
      case Op.MULMOD: {
        const [a, b, modulus] = [this.pop(), this.pop(), this.pop()];
        this.push(modulus === 0n ? 0n : (op === Op.ADDMOD ? a + b : a * b) % modulus);
        break;
      }
      case Op.KECCAK256: {
        const data = this.popBytes();
        this.charge(6 * wordsIn(data.length));
        const hash = hashOf(data);
        if (data.length === 64) this.onKey?.(hash, data);
        this.push(hash);
        break;
      }
      case Op.MLOAD: {
        const [offset] = this.range(this.pop(), 32n);
        this.push(memory.word(offset), memory.markOfWord(offset));
        break;
      }
      case Op.MSTORE:
        memory.setWord(this.range(this.pop(), 32n)[0], this.pop(), this.poppedMark);
        break;
      case Op.MSTORE8:
        memory.set(this.range(this.pop(), 1n)[0], new MarkedBytes(Buffer.of(Number(this.pop() & 0xffn))));
        break;
      case Op.CALLDATALOAD: {
        const offset = Number(this.pop());
        this.push(message.input.word(offset), message.input.markOfWord(offset));
        break;
      }
      case Op.MCOPY:
        this.copyFrom(memory);
        break;
      case Op.CALLDATACOPY:
        this.copyFrom(message.input);
        break;
      case Op.CODECOPY:
        this.copyFrom(this.code);
        break;
      case Op.RETURNDATACOPY:
        this.copyFrom(this.returned);
        break;
      default: {
        const word = this.describe(op);
        if (word === undefined) return false;
        this.push(BigInt(word));
      }
    }
    return true;
  }

  private describe(op: Op): bigint | number | string | undefined {
    const { message } = this;
    if (op === Op.CALLER) return message.sender;
    if (op === Op.CALLVALUE) return message.value;
    if (op === Op.CALLDATASIZE) return message.input.length;
    if (op === Op.RETURNDATASIZE) return this.returned.length;
    if (op === Op.ADDRESS) return message.address;
    if (op === Op.CODESIZE) return this.code.length;
    if (op === Op.MSIZE) return 32 * this.memoryWords;
    if (op === Op.GAS) return this.gas;
    return op === Op.PC ? this.pc - 1 : undefined;
  }

  private range(offset: bigint, length: bigint): [number, number] {
    if (length === 0n) return [0, 0];
    const range: [number, number] = [toSize(offset), toSize(length)];
    const words = wordsIn(range[0] + range[1]);
    if (words > this.memoryWords) {
      this.charge(memoryGas(words) - memoryGas(this.memoryWords));
      this.memoryWords = words;
    }
    return range;
  }
}
