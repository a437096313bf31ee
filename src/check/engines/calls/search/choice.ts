import type { Draws } from "../../../../circuit/draws";

export type Weighted<Item> = [weight: number, item: Item];

export function chooseAmong<Item>(draws: Draws, options: ReadonlyArray<Weighted<Item>>): Item | undefined {
  let left = (options.reduce((sum, [weight]) => sum + weight, 0) * draws.below(2 ** 30)) / 2 ** 30;
  return options.find(([weight]) => (left -= weight) < 0)?.[1];
}

/** Tries the ways in a random order, by their weights, until one gives something. */
export function firstOf<Item>(draws: Draws, ways: Array<Weighted<() => Item | undefined>>): Item | undefined {
  for (let way = chooseAmong(draws, ways); way !== undefined; way = chooseAmong(draws, ways)) {
    const item = way();
    if (item !== undefined) return item;
    ways = ways.filter(([, other]) => other !== way);
  }
  return undefined;
}

/** Any item, and a late one more often. */
export function pickLate<Item>(draws: Draws, items: readonly Item[]): Item | undefined {
  return items.at(-1 - draws.below(1 + draws.below(items.length)));
}

export function chance(draws: Draws, percent: number): boolean {
  return draws.below(100) < percent;
}
