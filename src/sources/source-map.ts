import type { SourceFile } from "./source-file";
import type { Span } from "./span";

export interface Position extends Span {
  source: SourceFile;
}

export interface Instruction {
  /** Absent in code that the compiler wrote itself. */
  position?: Position;
  /** A jump into or out of an internal function. */
  jump: "i" | "o" | "-";
}

const PUSH1 = 0x60;
const PUSH32 = 0x7f;

/** How many bytes an instruction takes, with its data. */
export function instructionSize(opcode: number): number {
  return opcode >= PUSH1 && opcode <= PUSH32 ? opcode - PUSH1 + 2 : 1;
}

/** Expands the compiler's source map to a list by program counter. */
export function decodeSourceMap(map: string, code: Uint8Array, sources: Map<number, SourceFile>): Instruction[] {
  const instructions = new Array<Instruction>(code.length);
  const fields = ["0", "0", "-1", "-"];
  const distinct = new Map<string, Instruction>();
  let pc = 0;
  for (const entry of map.split(";")) {
    // A field that is left out repeats the one before.
    entry.split(":", 4).forEach((field, index) => (fields[index] = field || fields[index]));
    const key = fields.join();
    if (!distinct.has(key)) {
      const [start, length, file] = fields.map(Number);
      const source = sources.get(file);
      const position = source && { source, start, end: start + length };
      distinct.set(key, { position, jump: fields[3] as Instruction["jump"] });
    }
    instructions[pc] = distinct.get(key)!;
    pc += instructionSize(code[pc]);
  }
  return instructions;
}
