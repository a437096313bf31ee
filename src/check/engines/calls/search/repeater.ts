import { addressesIn, type Call, callKey, withAccount } from "../../../facts/abi/calls";
import type { StartingPoint } from "../starting-points";
import type { World } from "../world/world";
import type { Executor } from "./executor";
import type { CallGenerator } from "./generator";
import type { Parties } from "./parties";
import type { Retrier } from "./retrier";

/**
 * Makes a sequence again with a second account beside each of its accounts. Much shows only then: a sum of two bids, a
 * record that another overwrites, or a payment that there is ether to make twice.
 */
export class Repeater {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly parties: Parties,
    private readonly retrier: Retrier,
    private readonly executor: Executor,
  ) {}

  /** Each call is repeated at once, while a deadline that it met is still open. The last is judged whatever it does. */
  async repeat(point: StartingPoint, calls: Call[]): Promise<void> {
    const { world, generator, retrier } = this;
    const named = new Set(calls.flatMap((call) => [call.from, ...addressesIn(call)]));
    const accounts = [...named].filter((address) => world.actors.maySend(address));
    const unused = world.actors.unused().filter((account) => !named.has(account));
    const twins = new Map(accounts.slice(0, unused.length).map((account, at) => [account, unused[at]]));
    await this.executor.goTo({ point, calls: [] });
    for (const [index, given] of calls.entries()) {
      const isLast = index === calls.length - 1;
      const wait = given.time - (calls[index - 1]?.time ?? world.now);
      // The repeats take a few seconds, which a wait must not lose.
      const time = wait > 1 ? world.now + wait : 0;
      const call = { ...generator.unsigned(given), time, funds: undefined };
      const sent = await retrier.attempt(call, { level: isLast ? 0 : 1, isJudged: isLast });
      if (sent?.ok && call.to !== undefined)
        await this.repeatOne({ ...call, time: 0, emptyBlocks: undefined }, twins, isLast);
    }
  }

  /** If the twin may not make the call, the first sender makes it for the twin, as an owner would. */
  private async repeatOne(call: Call, twins: Map<string, string>, isJudged: boolean): Promise<void> {
    const pairs = [...twins];
    const named = pairs.reduce((each, [old, twin]) => withAccount(each, old, twin), call);
    const own = pairs.reduce((each, [old, twin]) => this.parties.renamed(each, old, twin), named);
    // An id may be the auction's, which the twin is to join, or the account's own record's.
    const tries = [named, own, { ...named, from: call.from }];
    const keys = new Set([callKey(call)]);
    // A payment to oneself may have been the only one that could be made, and now has another to go to.
    if (isJudged && addressesIn(call).includes(call.from)) {
      const { depth } = this.world;
      await this.retrier.send({ ...named, from: call.from }, true);
      this.world.backTo(depth);
    }
    for (const each of tries) {
      if (keys.has(callKey(each))) continue;
      keys.add(callKey(each));
      if ((await this.retrier.send(each, isJudged))?.ok !== false) return;
    }
    await this.retrier.attempt(own, { level: 1, keepsSender: true, isJudged });
  }
}
