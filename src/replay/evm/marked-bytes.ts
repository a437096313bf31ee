/** Says where a value came from. Zero is no mark; an observer gives the others their meaning. */
export type Mark = number;

/** No transaction has the gas for more memory than this. */
const MOST_BYTES = 2 ** 25;

/** Ends a call as running out of gas does: with no data, and its changes undone. */
export class Halt extends Error {}

/** A word from the stack as an offset or a length. */
export function toSize(word: bigint): number {
  if (word > MOST_BYTES) throw new Halt();
  return Number(word);
}

/** Memory, call data or return data: bytes with endless zeros after them, and a mark on each. */
export class MarkedBytes {
  private marks?: Uint32Array;

  constructor(public bytes: Buffer = Buffer.alloc(0)) {}

  static fromHex(hex: string): MarkedBytes {
    return new MarkedBytes(Buffer.from(hex.slice(2), "hex"));
  }

  get length(): number {
    return this.bytes.length;
  }

  toHex(): string {
    return `0x${this.bytes.toString("hex")}`;
  }

  /** The same bytes, all with this mark. */
  markedAs(mark: Mark): MarkedBytes {
    const copy = new MarkedBytes(this.bytes);
    if (mark !== 0) copy.marks = new Uint32Array(this.length).fill(mark);
    return copy;
  }

  /** The same bytes, each with a mark that is made from the one that it has. */
  remarked(markFor: (old: Mark) => Mark): MarkedBytes {
    const copy = new MarkedBytes(this.bytes);
    copy.marks = (this.marks ?? new Uint32Array(this.length)).map(markFor);
    return copy;
  }

  markAt(offset: number): Mark {
    return this.marks?.[offset] ?? 0;
  }

  /** Each whole word from `offset` on. */
  words(offset = 0): bigint[] {
    return Array.from({ length: Math.max(0, this.length - offset) >> 5 }, (_, index) => this.word(offset + 32 * index));
  }

  word(offset: number): bigint {
    if (offset + 32 > this.length) return this.slice(offset, 32).word(0);
    return BigInt(`0x${this.bytes.toString("hex", offset, offset + 32)}`);
  }

  markOfWord(offset: number): Mark {
    const mark = this.markAt(offset);
    return mark === this.markAt(offset + 31) ? mark : 0;
  }

  setWord(offset: number, word: bigint, mark: Mark): void {
    this.reserve(offset + 32, mark !== 0);
    this.bytes.write(word.toString(16).padStart(64, "0"), offset, "hex");
    this.marks?.fill(mark, offset, offset + 32);
  }

  slice(offset: number, length: number): MarkedBytes {
    const part = new MarkedBytes(Buffer.allocUnsafe(length).fill(0));
    if (offset >= this.length) return part;
    part.bytes.set(this.bytes.subarray(offset, offset + length));
    if (this.marks !== undefined)
      (part.marks = new Uint32Array(length)).set(this.marks.subarray(offset, offset + length));
    return part;
  }

  set(offset: number, source: MarkedBytes): void {
    if (source.length === 0) return;
    this.reserve(offset + source.length, source.marks !== undefined);
    this.bytes.set(source.bytes, offset);
    if (source.marks !== undefined) this.marks!.set(source.marks, offset);
    else this.marks?.fill(0, offset, offset + source.length);
  }

  private reserve(length: number, marked: boolean): void {
    if (length > this.length) {
      const { bytes, marks } = this.slice(0, Math.max(2 * length, 1024));
      [this.bytes, this.marks] = [bytes, marks];
    }
    if (marked) this.marks ??= new Uint32Array(this.length);
  }
}
