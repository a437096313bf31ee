/** Changes that are undone if the call that made them reverts: the EVM's own, and those of its observers. */
export class Journal {
  private undo: Array<() => void> = [];

  checkpoint(): number {
    return this.undo.length;
  }

  revertTo(checkpoint: number): void {
    while (this.undo.length > checkpoint) this.undo.pop()!();
  }

  set<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): void {
    const old = map.get(key);
    this.undo.push(() => (old === undefined ? map.delete(key) : map.set(key, old)));
    map.set(key, value);
  }

  /** Tells whether the item is new. */
  add<Item>(set: Set<Item>, item: Item): boolean {
    if (set.has(item)) return false;
    this.undo.push(() => set.delete(item));
    set.add(item);
    return true;
  }

  append<Item>(list: Item[], item: Item): Item {
    this.undo.push(() => list.pop());
    list.push(item);
    return item;
  }
}
