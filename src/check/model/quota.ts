/** Tells whether `key` has been asked for no more than `limit` times, this one included. */
export type Quota = (key: string, limit: number) => boolean;

export function quota(): Quota {
  const counts = new Map<string, number>();
  return (key, limit) => {
    const count = counts.get(key) ?? 0;
    if (count < limit) counts.set(key, count + 1);
    return count < limit;
  };
}
