import { readSync } from "node:fs";
import { CofheError } from "../protocol/cofhe-error";
import type { TestResult } from "./trace";

const CHUNK_BYTES = 2 ** 20;
const [QUOTE, BACKSLASH, OPEN, CLOSE] = Buffer.from('"\\{}');
/** `{ suite: { test_results: { test: { … } } } }` */
const SUITE_DEPTH = 2;
const TEST_DEPTH = 4;

/**
 * The results in a file of forge's JSON, one at a time. It has half a megabyte a test, so this only finds where each
 * result starts and ends. Nearly all of it is hex, which this skips, and a streaming parser would read byte by byte.
 */
export function* resultsIn(file: number): Generator<TestResult> {
  let depth = 0;
  let suite = "";
  let signature = "";
  let isInText = false;
  let isEscaped = false;
  /** The parts so far of the result or the key that is being read. */
  let parts: Buffer[] = [];
  let key = "";
  for (const chunk of chunksOf(file)) {
    let start = 0;
    let backslash = chunk.indexOf(BACKSLASH);
    const taken = (end: number): string =>
      Buffer.concat([...parts.splice(0), chunk.subarray(start, end + 1)]).toString();
    for (let at = 0; at < chunk.length; at++) {
      if (isEscaped) isEscaped = false;
      else if (isInText) {
        const quote = chunk.indexOf(QUOTE, at);
        if (backslash !== -1 && backslash < at) backslash = chunk.indexOf(BACKSLASH, at);
        isEscaped = backslash !== -1 && (quote === -1 || backslash < quote);
        at = isEscaped ? backslash : quote;
        if (at === -1) break;
        isInText = isEscaped;
        if (!isInText && depth < TEST_DEPTH) key = JSON.parse(taken(at)) as string;
      } else if (chunk[at] === QUOTE) {
        isInText = true;
        if (depth < TEST_DEPTH) [start, parts] = [at, []];
      } else if (chunk[at] === OPEN) {
        if (++depth === SUITE_DEPTH) suite = key;
        else if (depth === TEST_DEPTH) [start, parts, signature] = [at, [], key];
      } else if (chunk[at] === CLOSE && depth-- === TEST_DEPTH)
        yield { ...(JSON.parse(taken(at)) as TestResult), suite, signature };
    }
    if (isInText || depth >= TEST_DEPTH) parts.push(chunk.subarray(start));
  }
  if (depth !== 0) throw new CofheError("InvalidArguments", "forge's results end in the middle. The disk may be full.");
}

export function* chunksOf(file: number): Generator<Buffer> {
  for (let position = 0; ;) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const length = readSync(file, chunk, { position });
    if (length === 0) return;
    position += length;
    yield chunk.subarray(0, length);
  }
}
