/** A stretch of a source file, in bytes of UTF-8, as the compiler counts. */
export interface Span {
  start: number;
  end: number;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The narrowest of the spans around `inner`. */
export function innermost<Item extends Span>(items: readonly Item[], inner: Span): Item | undefined {
  let best: Item | undefined;
  for (const item of items) {
    if (contains(item, inner) && (best === undefined || contains(best, item))) best = item;
  }
  return best;
}
