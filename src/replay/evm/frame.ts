import { instructionSize } from "../../sources/source-map";
import { BINARY, MAX_WORD } from "./arithmetic";
import { FIXED_GAS, memoryGas, wordsIn } from "./gas";
import { hashOf } from "./hashing";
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

/** Told of what decides a call's course. */
export interface CourseWatch {
  branched(pc: number, isTaken: boolean): void;
  compared(a: bigint, b: bigint): void;
}

const MOST_STACK = 1024;

/** How many words each instruction of `shuffle` needs. */
const LEAST_STACK = Uint8Array.from({ length: 256 }, (_, op) => {
  if (op >= Op.DUP1 && op <= Op.DUP16) return op - Op.DUP1 + 1;
  if (op >= Op.SWAP1 && op <= Op.SWAP16) return op - Op.SWAP1 + 2;
  return op === Op.JUMPI ? 2 : Number(op === Op.JUMP || op === Op.POP || op === Op.ISZERO);
});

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
  /** Told of each hash of a word or more, which is how a mapping or a list finds its slots. */
  onHash?: (hash: bigint, data: MarkedBytes) => void;
  /** Told of each word of an event. */
  onEmit?: (word: bigint, mark: Mark) => void;
  watch?: CourseWatch;
  /** The mark of the word that was popped last. */
  poppedMark: Mark = 0;

  private readonly stack: bigint[] = [];
  private readonly marks: Mark[] = [];
  /** How much of those two is in use. */
  private size = 0;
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
    if (this.size === MOST_STACK) throw new Halt();
    this.stack[this.size] = word;
    this.marks[this.size++] = mark;
  }

  pop(): bigint {
    if (this.size === 0) throw new Halt();
    this.poppedMark = this.marks[--this.size];
    return this.stack[this.size];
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

  /**
   * Pops a place in memory, a place in `source` and a length, and copies.
   * @param isBounded Whether reading past its end halts.
   */
  copyFrom(source: MarkedBytes, isBounded = false): void {
    const to = this.pop();
    const from = this.pop();
    const length = this.pop();
    const [offset, size] = this.range(to, length);
    if (source === this.memory) this.range(from, length);
    this.charge(3 * wordsIn(size));
    if (isBounded && from + length > source.length) throw new Halt();
    this.memory.set(offset, source.slice(Number(from), size));
  }

  /** Runs up to an instruction that needs more than this call, or until no steps are left. Gives that opcode. */
  advance(budget: { steps: number }): Op {
    for (;;) {
      const op = this.shuffle(budget);
      if (op === Op.STOP) return op;
      if (op <= Op.SAR && BINARY[op] !== undefined) this.calculate(op);
      else if (!this.step(op)) return op;
    }
  }

  /**
   * Runs the instructions that only move words or jump, which are four in five. Gives the next other one, which it has
   * charged for. It is a loop of its own so that all it needs stays in local variables.
   */
  private shuffle(budget: { steps: number }): Op {
    const { stack, marks, trail, watch } = this;
    const { program } = this.message;
    const { bytes } = program.code;
    let { pc, gas, size } = this;
    let { steps } = budget;
    let op: number = Op.STOP;
    let pushedLast = -1;
    for (; steps-- > 0; op = Op.STOP) {
      if (pc < bytes.length) op = bytes[pc];
      trail?.push(pc);
      pc++;
      gas -= FIXED_GAS[op];
      if (gas < 0 || size < LEAST_STACK[op]) break;
      if (op >= Op.PUSH0 && op <= Op.PUSH32) {
        stack[size] = program.pushedAt(pc - 1, op - Op.PUSH0);
        marks[size++] = 0;
        if (op === Op.PUSH2) pushedLast = steps;
        pc += op - Op.PUSH0;
      } else if (op >= Op.DUP1 && op <= Op.DUP16) {
        const index = size - LEAST_STACK[op];
        stack[size] = stack[index];
        marks[size++] = marks[index];
      } else if (op >= Op.SWAP1 && op <= Op.SWAP16) {
        const index = size - LEAST_STACK[op];
        const word = stack[index];
        const mark = marks[index];
        stack[index] = stack[size - 1];
        marks[index] = marks[size - 1];
        stack[size - 1] = word;
        marks[size - 1] = mark;
      } else if (op === Op.JUMP || op === Op.JUMPI) {
        const target = stack[--size];
        const isTaken = op === Op.JUMP || stack[--size] !== 0n;
        if (op === Op.JUMPI) watch?.branched(pc - 1, isTaken);
        // Most targets have just been pushed, and reading one from the code is quicker than converting it.
        if (isTaken) pc = pushedLast === steps + 1 ? program.targetAt(pc - 4) : Number(target);
        if (isTaken && program.isJumpTarget[pc] !== 1) gas = -1;
      } else if (op === Op.POP) size--;
      else if (op === Op.ISZERO) {
        stack[size - 1] = stack[size - 1] === 0n ? 1n : 0n;
        marks[size - 1] = 0;
      } else if (op !== Op.JUMPDEST) break;
      if (gas < 0 || size > MOST_STACK) break;
    }
    budget.steps = steps;
    this.pc = pc;
    this.gas = gas;
    this.size = size;
    if (gas < 0 || size > MOST_STACK || size < LEAST_STACK[op]) throw new Halt();
    return op;
  }

  /** A word keeps its mark through masks and shifts that leave it as it is. */
  private calculate(op: Op): void {
    const a = this.pop();
    const markOfA = this.poppedMark;
    const b = this.pop();
    const markOfB = this.poppedMark;
    if (op === Op.EXP && b !== 0n) this.charge(50 * Math.ceil(b.toString(16).length / 2));
    const result = BINARY[op]!(a, b);
    if (this.watch !== undefined && this.isComparison(op)) this.watch.compared(a, b);
    if (markOfA === 0 && markOfB === 0) return this.push(result);
    const compares = op === Op.EQ || op === Op.SUB || op === Op.XOR;
    if (compares && a === b && markOfA !== markOfB) this.onMatch?.(a, [markOfA, markOfB]);
    this.push(result, (result === a ? markOfA : 0) || (result === b ? markOfB : 0));
  }

  /** The optimizer tests for equality with a difference, on which it then jumps. */
  private isComparison(op: Op): boolean {
    if (op >= Op.LT && op <= Op.EQ) return true;
    if (op !== Op.SUB && op !== Op.XOR) return false;
    const { bytes } = this.message.program.code;
    return bytes[this.pc] === Op.ISZERO || bytes[this.pc + instructionSize(bytes[this.pc])] === Op.JUMPI;
  }

  private step(op: Op): boolean {
    const { memory, message } = this;
    switch (op) {
      case Op.NOT:
        this.push(this.pop() ^ MAX_WORD);
        break;
      case Op.ADDMOD:
      case Op.MULMOD: {
        const a = this.pop();
        const b = this.pop();
        const modulus = this.pop();
        this.push(modulus === 0n ? 0n : (op === Op.ADDMOD ? a + b : a * b) % modulus);
        break;
      }
      case Op.KECCAK256: {
        const data = this.popBytes();
        this.charge(6 * wordsIn(data.length));
        const hash = hashOf(data.bytes);
        if (data.length >= 32) this.onHash?.(hash, data);
        this.push(hash);
        break;
      }
      case Op.MLOAD: {
        const offset = this.reach(toSize(this.pop()), 32);
        this.push(memory.word(offset), memory.markOfWord(offset));
        break;
      }
      case Op.MSTORE:
        memory.setWord(this.reach(toSize(this.pop()), 32), this.pop(), this.poppedMark);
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
        this.copyFrom(this.returned, true);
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
    const size = toSize(length);
    return [this.reach(toSize(offset), size), size];
  }

  /** Charges for the memory up to there, and gives the offset. */
  private reach(offset: number, size: number): number {
    const words = wordsIn(offset + size);
    if (words > this.memoryWords) {
      this.charge(memoryGas(words) - memoryGas(this.memoryWords));
      this.memoryWords = words;
    }
    return offset;
  }
}
