import type { Message } from "../../../replay/evm/frame";
import type { Program } from "../../../replay/evm/program";
import type { CompiledCode } from "../../../sources/compiled-code";
import { statementAround } from "../../../sources/placing/trail";
import type { ProjectSources } from "../../../sources/project-sources";
import type { Position } from "../../../sources/source-map";

/** Two numbers for each byte of the largest code that a test is likely to deploy. */
const SPAN = 2 ** 19;

/** Numbers each way of each jump, alike in every deployment of a contract. Code with no source shares the first span. */
export class Branches {
  private readonly codes: Array<CompiledCode | undefined> = [undefined];
  private readonly firsts = new WeakMap<Program, number>();

  constructor(private readonly sources: ProjectSources) {}

  firstOf({ program, kind }: Message): number {
    if (!this.firsts.has(program)) {
      const code = this.sources.recognise(program.hex, kind === "create" ? "creation" : "deployed");
      if (!this.codes.includes(code)) this.codes.push(code);
      this.firsts.set(program, SPAN * this.codes.indexOf(code));
    }
    return this.firsts.get(program)!;
  }

  /** Where a branch is, if that is in a statement outside FHE.sol. */
  positionOf(branch: number): Position | undefined {
    const position = this.codes[Math.floor(branch / SPAN)]?.instructions[(branch % SPAN) >> 1]?.position;
    return position && statementAround(position) && position;
  }
}
