import type { Instruction, Position } from "../source-map";
import { innermost, type Span } from "../span";

const statements = new WeakMap<Position, Span | undefined>();

/** The optimizer gives shared code the span of a whole function or contract, which is in no statement. */
export function statementAround(position: Position): Span | undefined {
  if (!statements.has(position)) statements.set(position, innermost(position.source.outline.statements, position));
  return statements.get(position);
}

/** Follows the instructions that one call ran, to tell which internal functions were open at each moment. */
export class Trail {
  private readonly levels: Array<Position | undefined> = [undefined];
  private followed = 0;

  constructor(
    private readonly instructions: Instruction[],
    private readonly pcs: ArrayLike<number>,
  ) {}

  /** The position in each open function outside FHE.sol, outermost first. `steps` may only grow between calls. */
  stackAt(steps: number): Position[] {
    const { levels } = this;
    for (; this.followed < steps; this.followed++) {
      const instruction = this.instructions[this.pcs[this.followed]];
      if (instruction === undefined) continue;
      const { position, jump } = instruction;
      if (position !== undefined && statementAround(position)) levels[levels.length - 1] = position;
      if (jump === "i") levels.push(undefined);
      else if (jump === "o" && levels.length > 1) levels.pop();
    }
    return levels.filter((position) => position !== undefined);
  }
}
