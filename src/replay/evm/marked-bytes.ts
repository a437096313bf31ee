/** Says where a value came from. Zero is no mark; an observer gives the others their meaning. */
export type Mark = number;

/** No transaction has the gas for more memory than this. */
const MOST_BYTES = 2 ** 25;

/** One word on its way between bytes and a bigint. Going through hex takes three times as long. */
const SCRATCH = new Uint8Array(32);
const LIMBS = new DataView(SCRATCH.buffer);
const LARGEST_LIMB = 2n ** 64n - 1n;

const SHORT = 128;
const EMPTY = Buffer.alloc(0);

/** Ends a call as running out of gas does: with no data, and its changes undone. */
export class Halt extends Error {}

/** A word from the stack as an offset or a length. */
export function toSize(word: bigint): number {
  const size = Number(word);
  if (size > MOST_BYTES) throw new Halt();
  return size;
}

/** Memory, call data or return data: bytes with endless zeros after them, and a mark on each. */
export class MarkedBytes {
  private marks?: Uint32Array;

  constructor(public bytes: Buffer = EMPTY) {}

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
    const { bytes } = this;
    // Most words are offsets, lengths and flags.
    let first = offset;
    while (first < offset + 28 && bytes[first] === 0) first++;
    if (first === offset + 28) return BigInt(bytes.readUInt32BE(first));
    for (let index = 0; index < 32; index++) SCRATCH[index] = bytes[offset + index];
    let word = LIMBS.getBigUint64(0);
    for (let at = 8; at < 32; at += 8) word = (word << 64n) | LIMBS.getBigUint64(at);
    return word;
  }

  markOfWord(offset: number): Mark {
    const mark = this.markAt(offset);
    return mark === this.markAt(offset + 31) ? mark : 0;
  }

  setWord(offset: number, word: bigint, mark: Mark): void {
    this.reserve(offset + 32, mark !== 0);
    const { bytes, marks } = this;
    for (let at = 24; at >= 0; at -= 8) {
      LIMBS.setBigUint64(at, word);
      word = word <= LARGEST_LIMB ? 0n : word >> 64n;
    }
    for (let index = 0; index < 32; index++) bytes[offset + index] = SCRATCH[index];
    if (marks !== undefined) for (let index = 0; index < 32; index++) marks[offset + index] = mark;
  }

  slice(offset: number, length: number): MarkedBytes {
    const part = new MarkedBytes(Buffer.allocUnsafe(length));
    const from = this.bytes;
    const to = part.bytes;
    // A loop is quicker than a call into Node for the few words that most slices have.
    if (length <= SHORT) for (let at = 0; at < length; at++) to[at] = offset + at < from.length ? from[offset + at] : 0;
    else to.fill(0).set(from.subarray(offset, offset + length));
    if (offset >= this.length) return part;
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
      this.bytes = bytes;
      this.marks = marks;
    }
    if (marked) this.marks ??= new Uint32Array(this.length);
  }
}
