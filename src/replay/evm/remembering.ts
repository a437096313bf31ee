/** A function that remembers its answers. When it has too many, it starts again. */
export function remembering<Key, Value>(most: number, compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value !== undefined) return value;
    if (known.size === most) known.clear();
    known.set(key, (value = compute(key)));
    return value;
  };
}
