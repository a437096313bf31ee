import { instructionSize } from "../../sources/source-map";
import { MarkedBytes } from "./marked-bytes";
import { Op } from "./opcodes";

const MOST_REMEMBERED = 64;
const programs = new Map<string, Program>();

/** Code, made ready to run. */
export class Program {
  readonly code: MarkedBytes;
  readonly isJumpTarget: Uint8Array;
  private readonly pushed: bigint[];

  private constructor(readonly hex: string) {
    this.code = MarkedBytes.fromHex(hex);
    const { bytes } = this.code;
    this.isJumpTarget = new Uint8Array(bytes.length);
    this.pushed = new Array(bytes.length);
    for (let pc = 0; pc < bytes.length; pc += instructionSize(bytes[pc])) {
      if (bytes[pc] === Op.JUMPDEST) this.isJumpTarget[pc] = 1;
    }
  }

  static of(hex: string): Program {
    const program = programs.get(hex) ?? new Program(hex);
    // A map keeps its order, so the first key is the one that has gone unused for longest.
    programs.delete(hex);
    // Under the caller's own string, which is then found without comparing its characters.
    programs.set(hex, program);
    if (programs.size > MOST_REMEMBERED) programs.delete(programs.keys().next().value!);
    return program;
  }

  /** Where the two bytes after a PUSH2 point. */
  targetAt(pc: number): number {
    return (this.code.bytes[pc + 1] << 8) | this.code.bytes[pc + 2];
  }

  pushedAt(pc: number, size: number): bigint {
    return (this.pushed[pc] ??= size === 0 ? 0n : BigInt(this.code.slice(pc + 1, size).toHex()));
  }
}
