import { groupBy } from "../../../../protocol/lists";
import { type ContractFunction, functionsOf } from "../../../facts/abi/functions";
import { isStrangers, STRANGER } from "../../../facts/actors";
import type { Caller } from "./caller";
import { chance, chooseAmong, pickLate } from "./choice";
import type { Position } from "./executor";
import type { Sweep } from "./sweep";
import { LIMITS, WALK } from "./weights";

/** How the random part of a search spends its calls. */
export interface Budget {
  /** Whether this share of it, from 0 to 1, is spent. */
  isSpent(share: number): boolean;
  /** How much a function deserves the next call. */
  weightOf(fn: ContractFunction): number;
}

/** The random part of the search. Wherever it leaves a new kind of effect, the sweep goes on. */
export async function takeWalks(caller: Caller, sweep: Sweep, starts: Position[], budget: Budget): Promise<void> {
  const { executor, draws } = caller;
  const known = [...starts, ...executor.corpus];
  // To go back to an earlier point is quick, and to go forward again is not.
  const groups = [...groupBy(known, ({ point }) => point)].sort(([a], [b]) => b.blocks.length - a.blocks.length);
  let done = 0;
  for (const [point, positions] of groups) {
    done += positions.length;
    while (!budget.isSpent(done / known.length)) {
      const first = executor.corpus.length;
      const position = chance(draws, WALK.fromCorpus) ? pickLate(draws, positions)! : positions[0];
      caller.search.observations.failures.clear();
      if (await executor.goTo(position.calls.length < LIMITS.walkFrom ? position : positions[0]))
        await walk(caller, budget);
      await sweep.followLeads();
      positions.push(...executor.corpus.slice(first).filter((each) => each.point === point));
    }
  }
}

/** Goes on from calls that did nothing new too, since a later one may need several of them. */
async function walk(caller: Caller, budget: Budget): Promise<void> {
  const { world, executor, generator, retrier, draws } = caller;
  const strangerFrom = isStrangers(world.madeUp.at(-1)?.call!.from) ? 0 : draws.below(LIMITS.walk + LIMITS.walk / 2);
  for (let step = 0; step < LIMITS.walk && !budget.isSpent(1); step++) {
    const neighbour = chance(draws, WALK.toNeighbour) ? pickLate(draws, caller.neighbours) : undefined;
    const options = (neighbour ? [neighbour] : caller.targets())
      .filter(({ address, contract }) => world.contracts.at(address) === contract)
      .flatMap(({ address, contract }) => functionsOf(contract).map((fn) => ({ address, fn })));
    const chosen = chooseAmong(
      draws,
      options.map((each) => [budget.weightOf(each.fn), each]),
    );
    if (chosen === undefined) continue;

    const { depth } = world;
    const isStrangers = step >= strangerFrom;
    const call = generator.call(chosen.fn, chosen.address, isStrangers ? STRANGER : undefined);
    const sent = await caller.attempt(call, { level: 1 });
    if (!sent?.ok) continue;
    const turned = chance(draws, WALK.turnComparison) ? pickLate(draws, retrier.mutator.afterSuccess(sent)) : undefined;
    if (turned !== undefined) {
      world.backTo(world.depth - 1);
      await caller.attempt(turned, { level: 1 });
    } else if (!executor.novelties.has(sent) && chance(draws, isStrangers ? WALK.undoStrangers : WALK.undo))
      world.backTo(depth);
  }
}
