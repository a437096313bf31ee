import type { Outline } from "./syntax/outline";
import { innermost, type Span } from "./span";

/** A place in the source, as a person names it. */
export interface Location {
  /** Relative to the project's root, or starting with a package's name. */
  file: string;
  line: number;
  contract: string;
  /** Empty outside any function. */
  function: string;
}

/** Whose code it is: the project's, a dependency's, FHE.sol's, or that of tests and scripts in Solidity. */
export type Owner = "project" | "package" | "fhe" | "test";

const NEWLINE = 10;

/** A file as it was when it was compiled. */
export class SourceFile {
  private readonly bytes: Buffer;
  private readonly lineStarts = [0];

  constructor(
    readonly name: string,
    readonly owner: Owner,
    readonly text: string,
    readonly outline: Outline,
  ) {
    this.bytes = Buffer.from(text);
    for (let at = this.bytes.indexOf(NEWLINE); at !== -1; at = this.bytes.indexOf(NEWLINE, at + 1)) {
      this.lineStarts.push(at + 1);
    }
  }

  lineAt(offset: number): number {
    let low = 0;
    let high = this.lineStarts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** From 1, in the UTF-16 units that editors count. */
  columnAt(offset: number): number {
    return this.bytes.toString("utf8", this.lineStarts[this.lineAt(offset) - 1], offset).length + 1;
  }

  lineText(line: number): string {
    return this.bytes.toString("utf8", this.lineStarts[line - 1], this.lineStarts[line]).trimEnd();
  }

  textOf({ start, end }: Span): string {
    return this.bytes.toString("utf8", start, end);
  }

  /** The span's text, on one line. */
  excerpt(span: Span): string {
    return this.textOf(span).replace(/\s*(\/\/.*)?\n\s*(\.)?/g, (_, __, dot) => dot ?? " ");
  }

  locate(offset: number): Location {
    const point = { start: offset, end: offset + 1 };
    return {
      file: this.name,
      line: this.lineAt(offset),
      contract: innermost(this.outline.contracts, point)?.name ?? "",
      function: innermost(this.outline.functions, point)?.name ?? "",
    };
  }
}
