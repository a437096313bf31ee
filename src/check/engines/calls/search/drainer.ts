import { type Call, type Leaf, leavesOf, withAccount, withLeaf } from "../../../facts/abi/calls";
import { STRANGER } from "../../../facts/actors";
import { usesFhe } from "../reach";
import type { Execution } from "../world/execution";
import { transfersIn } from "../world/payments";
import type { Attacker } from "./attacker";
import type { Caller } from "./caller";
import type { Position } from "./executor";
import type { Parties } from "./parties";
import { LIMITS } from "./weights";

/** Where a call has paid an account, has the stranger try to be paid too, and for less. */
export class Drainer {
  constructor(
    private readonly caller: Caller,
    private readonly parties: Parties,
    private readonly attacker: Attacker,
  ) {}

  /** The account that a contract with FHE has paid in this call, if any. */
  payeeOf({ trace }: Execution): string | undefined {
    const { contracts, actors } = this.caller.world;
    const isPaying = (address: string): boolean =>
      contracts.at(address) !== undefined && usesFhe(contracts.at(address)!);
    return transfersIn(trace, contracts).find(({ from, to }) => isPaying(from) && actors.has(to))?.to;
  }

  /**
   * @param before The state before the payment, in which the contract still holds it.
   * @param history The calls that led there, and then the one that paid.
   */
  async drain(before: Position, history: Call[], payee: string): Promise<void> {
    const { world, executor, generator, retrier } = this.caller;
    const finishing = { ...generator.unsigned(history.at(-1)!), funds: undefined };
    const own = history.filter(
      (call) =>
        call.to !== undefined &&
        (call.from === payee || call === history.at(-1)) &&
        call.fn.contract &&
        usesFhe(call.fn.contract),
    );
    if (!(await executor.goTo(before))) return;
    const authors = world.transactions.flatMap(({ call, transaction, trace }) =>
      transaction.from.toLowerCase() === payee ? { call, from: payee, trace, order: Infinity } : [],
    );
    await this.attacker.letIn(payee, authors.slice(-LIMITS.repeatedCalls));
    const { depth } = world;

    // Another's finishing call as its own, with and without itself as the receiver.
    const renamed = withAccount(finishing, payee, STRANGER);
    for (const call of [finishing, renamed]) {
      await retrier.attempt({ ...call, from: STRANGER }, { level: 1, keepsSender: true, isJudged: true });
      world.backTo(depth);
    }
    for (const calls of this.variationsOf(own).slice(0, LIMITS.drainVariations)) {
      for (const [at, given] of calls.entries()) {
        const wait = given.time - (calls[at - 1]?.time ?? given.time);
        const call = {
          ...withAccount(generator.unsigned(given), payee, STRANGER),
          from: STRANGER,
          time: world.now + wait,
          funds: undefined,
        };
        const sent = await retrier.attempt(this.parties.renamed(call, payee, STRANGER), {
          level: LIMITS.tries.length - 1,
          keepsSender: true,
        });
        if (!sent?.ok) break;
      }
      world.backTo(depth);
    }
  }

  /** The calls with one thing changed that may make them cheaper, or make them give more. */
  private variationsOf(calls: Call[]): Call[][] {
    const { generator } = this.caller;
    return calls.slice(0, -1).flatMap((call, at) => {
      const amounts = leavesOf(call.args).flatMap((leaf, index) =>
        "word" in leaf && generator.isSum(call.fn, leaf.shape)
          ? [0n, 1n].map((word) => withLeaf(call, index, { ...leaf, word, slot: undefined } as Leaf))
          : [],
      );
      const payments = call.value > 1n ? [0n, 1n].map((value) => ({ ...call, value })) : [];
      return [
        ...[...amounts, ...payments].map((other) => calls.with(at, other)),
        calls.toSpliced(at, 1),
        calls.toSpliced(at, 0, call),
      ];
    });
  }
}
