import type { Message } from "../../../../replay/evm/frame";
import type { Program } from "../../../../replay/evm/program";
import type { CompiledCode } from "../../../../sources/compiled-code";
import type { ProjectSources } from "../../../../sources/project-sources";

/** Two numbers for each byte of the largest code that a test is likely to deploy. */
const SPAN = 2 ** 19;

/** Numbers each way of each jump, alike in every deployment of a contract. Code with no source shares the first span. */
export class Branches {
  private readonly codes: Array<CompiledCode | undefined> = [undefined];
  private readonly firsts = new WeakMap<Program, number>();

  constructor(readonly sources: ProjectSources) {}

  firstOf({ program, kind }: Message): number {
    if (!this.firsts.has(program)) {
      const code = this.sources.recognise(program.hex, kind === "create" ? "creation" : "deployed");
      if (!this.codes.includes(code)) this.codes.push(code);
      this.firsts.set(program, SPAN * this.codes.indexOf(code));
    }
    return this.firsts.get(program)!;
  }
}
