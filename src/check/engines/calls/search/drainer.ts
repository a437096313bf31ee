import {
  type Call,
  callKey,
  type Leaf,
  leavesOf,
  mapLeaves,
  withAccount,
  withLeaf,
  wordLeaf,
} from "../../../facts/abi/calls";
import { ACCOMPLICE, STRANGER } from "../../../facts/actors";
import { idsIn } from "../world/dictionary";
import type { Attacker } from "./attacker";
import type { Caller } from "./caller";
import type { Earning, EarningStep } from "./earnings";
import type { Position } from "./executor";
import type { Parties } from "./parties";
import { LIMITS } from "./weights";

/** Its arguments may be changed, but no call is made before it. */
const UNAIDED = { level: LIMITS.tries.length - 1, keepsSender: true };

/** Where a call has paid an account, has the stranger try to be paid too, and for less. */
export class Drainer {
  constructor(
    private readonly caller: Caller,
    private readonly parties: Parties,
    private readonly attacker: Attacker,
  ) {}

  /** @param before The state before the payment, in which the contract still holds it. */
  async drain(before: Position, { payee, steps }: Earning): Promise<void> {
    const { world, executor, generator, retrier } = this.caller;
    const paying = steps.at(-1)!;
    if (!(await executor.goTo(before))) return;
    const authors = world.transactions.flatMap(({ call, transaction, trace }) =>
      transaction.from.toLowerCase() === payee ? { call, from: payee, trace, order: Infinity } : [],
    );
    await this.attacker.letIn(payee, authors.slice(-LIMITS.repeatedCalls));
    const { depth } = world;

    // Another's finishing call as its own, with and without itself as the receiver.
    const finishing = { ...generator.unsigned(paying.call), funds: undefined };
    for (const call of [finishing, withAccount(finishing, payee, STRANGER)]) {
      await retrier.attempt({ ...call, from: STRANGER }, { level: 1, keepsSender: true, isJudged: true });
      world.backTo(depth);
    }

    const own = steps.filter((step) => step.call.from === payee || step === paying);
    // A trade takes two, and the stranger may be both sides of it. One call of a function is enough for the other side.
    const addsSide = (step: EarningStep): boolean =>
      steps.find((other) => !own.includes(other) && other.call.fn === step.call.fn) === step &&
      (step.isPaid || !own.some((other) => other.call.fn === step.call.fn));
    const trade = steps.filter((step) => own.includes(step) || addsSide(step)).map((step) => this.withLeastPaid(step));
    for (const plan of trade.length > own.length ? [own, trade] : [own]) {
      for (const variation of this.withOneChange(plan).slice(0, LIMITS.drainVariations)) {
        await this.send(variation, payee);
        world.backTo(depth);
      }
    }
  }

  /** The stranger takes the payee's part, and its other address the others' part. */
  private async send(steps: EarningStep[], payee: string): Promise<void> {
    const { generator, retrier } = this.caller; // A round or a record that is opened again has another id.
    const newIds = new Map<bigint, bigint>();
    for (const [at, { call: given, ids }] of steps.entries()) {
      const isLast = at === steps.length - 1;
      const [old, from] = given.from === payee || isLast ? [payee, STRANGER] : [given.from, ACCOMPLICE];
      // A wait for the contract to open is over by now, and one that a call needs is found again from its revert.
      const named = {
        ...withAccount(generator.unsigned(given), old, from),
        from,
        time: 0,
        emptyBlocks: undefined,
        funds: undefined,
      };
      const call = mapLeaves(this.parties.renamed(named, old, from), (leaf, index) => {
        const was = leavesOf(given.args)[index];
        const id = was.kind === "word" && generator.isId(given.fn, was.shape) ? newIds.get(was.word) : undefined;
        return id === undefined ? leaf : wordLeaf(leaf.shape, id);
      });
      if (isLast) return this.collect(call);
      const sent = await retrier.attempt(call, UNAIDED);
      if (!sent?.ok) return;
      const own = idsIn(sent);
      const first = ids.findIndex((id, index) => id !== (own[index] ?? id));
      if (first !== -1 && !newIds.has(ids[first])) newIds.set(ids[first], own[first]);
    }
  }

  /** Then both addresses ask for the largest amounts, which come down to what the contract compares them with. */
  private async collect(call: Call): Promise<void> {
    const { world, retrier } = this.caller;
    const { depth } = world;
    const sent = await retrier.attempt(call, UNAIDED);
    const greedy = this.withPlainSums(call, ({ shape }) => shape.mask);
    if (sent === undefined || sent.trace.decrypted.length > 0 || callKey(greedy) === callKey(call)) return;
    world.backTo(depth);
    if (world.madeUp.some((each) => each.call!.from === ACCOMPLICE))
      await retrier.attempt(withAccount(greedy, STRANGER, ACCOMPLICE), UNAIDED);
    await retrier.attempt(greedy, UNAIDED);
  }

  private withLeastPaid(step: EarningStep): EarningStep {
    const { call, isPaid } = step;
    return isPaid ? { ...step, call: { ...this.withPlainSums(call, () => 1n), value: call.value && 1n } } : step;
  }

  /** The steps with one thing changed that may make them cheaper, or make them give more. */
  private withOneChange(steps: EarningStep[]): EarningStep[][] {
    const { generator } = this.caller;
    const earlier = [...steps.entries()].slice(0, -1);
    const withEach = (othersOf: (call: Call) => Call[]): EarningStep[][] =>
      earlier.flatMap(([at, step]) => othersOf(step.call).map((call) => steps.with(at, { ...step, call })));
    const variations = [
      ...withEach((call) => [this.withPlainSums(call, () => 0n)]),
      ...withEach((call) => (call.value > 1n ? [0n, 1n].map((value) => ({ ...call, value })) : [])),
      ...withEach((call) =>
        leavesOf(call.args).flatMap((leaf, index) =>
          "word" in leaf && generator.isSum(call.fn, leaf.shape)
            ? [0n, 1n].map((word) => withLeaf(call, index, { ...leaf, word, slot: undefined } as Leaf))
            : [],
        ),
      ),
      ...earlier.flatMap(([at, step]) => [steps.toSpliced(at, 1), steps.toSpliced(at, 0, step)]),
    ];
    return [...new Map(variations.map((each) => [each.map(({ call }) => callKey(call)).join(), each])).values()];
  }

  private withPlainSums(call: Call, wordFor: (leaf: Leaf) => bigint): Call {
    return mapLeaves(call, (leaf) =>
      leaf.kind === "word" && this.caller.generator.isSum(call.fn, leaf.shape)
        ? { ...leaf, word: wordFor(leaf), slot: undefined }
        : leaf,
    );
  }
}
