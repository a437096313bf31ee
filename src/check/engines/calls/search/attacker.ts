import { maxValueOf } from "../../../../protocol/fhe-types";
import { typeIdOf } from "../../../../protocol/handle";
import { ancestorsOf } from "../../../../replay/recording/recording";
import { addressesIn, type Call, callKey, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { type ContractFunction, functionsOf } from "../../../facts/abi/functions";
import { STRANGER } from "../../../facts/actors";
import type { Quota } from "../../../model/quota";
import type { Target } from "../world/contracts";
import type { Execution } from "../world/execution";
import { type Holding, isAbout, letsIn } from "../world/owners";
import { type Author, prerequisitesOf } from "../world/provenance";
import type { World } from "../world/world";
import type { CallGenerator } from "./generator";
import type { Parties } from "./parties";
import type { Retrier } from "./retrier";
import { LIMITS } from "./weights";

interface Limits {
  admits: Quota;
  mayUseFhe(fn: ContractFunction): boolean;
}

/** A stored value, and the account that it is of or that made it. */
interface Prize extends Holding {
  victim: string;
}

/**
 * Where an account has come to hold something, has the stranger try each function on it. Chance alone often would not.
 * The stranger is first let in just as that account was, so that it is a peer.
 */
export class Attacker {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly parties: Parties,
    private readonly retrier: Retrier,
    private readonly limits: Limits,
  ) {}

  async after(target: Target, transactions: Execution[]): Promise<void> {
    const { world } = this;
    const { provenance, depth } = world;
    for (const prize of transactions.flatMap((sent) => this.prizesFrom(sent)).reverse()) {
      const inputs = [...provenance.secretsBehind([prize.word], []).values()].filter(
        (maker) => maker?.name === "input",
      );
      const kind = [target.contract.name, prize.variable, Math.min(inputs.length, 2)];
      if (!this.limits.admits(`attack ${kind.join()}`, LIMITS.attacks)) continue;
      const sources = [provenance.firstAuthors, provenance.authors].flatMap((authors) => authors.get(prize.key) ?? []);
      await this.letIn(prize.victim, sources);
      const isHolder = world.contracts.at(prize.address) === target.contract;
      await this.attack(isHolder ? { ...target, address: prize.address } : target, prize, true);
      world.backTo(depth);
    }
  }

  /** Makes again, for the stranger, the plain calls about an account that these calls needed. */
  async letIn(account: string, sources: Author[]): Promise<void> {
    const isStep = ({ call, trace }: Author): boolean =>
      call?.to !== undefined &&
      !trace.usesTaskManager &&
      !call.fn.initializes &&
      [call.from, ...addressesIn(call)].includes(account);
    const steps = prerequisitesOf(sources, this.world.provenance, (load, trace) => isAbout(account, load, trace))
      .filter(isStep)
      .sort((a, b) => a.order - b.order)
      .flatMap(({ call, trace }) => {
        const named = mapLeaves(call!, (leaf) =>
          "word" in leaf && leaf.word === BigInt(account) ? { ...leaf, word: BigInt(STRANGER) } : leaf,
        );
        if (!addressesIn(call!).includes(account)) return { ...named, from: STRANGER };
        return letsIn(account, trace) ? { ...named, letsIn: true } : [];
      });
    for (const call of [...steps.filter((step) => step.letsIn), ...steps.filter((step) => !step.letsIn)])
      await this.retrier.send({ ...call, time: 0, emptyBlocks: undefined, funds: undefined });
  }

  /** @param followsUp Whether to try each function again after a call that may be the first of two. */
  private async attack(target: Target, prize: Prize, followsUp: boolean): Promise<void> {
    const { world, generator, retrier, limits } = this;
    const { depth } = world;
    for (const fn of functionsOf(target.contract)) {
      const usesFhe = limits.mayUseFhe(fn);
      if (!usesFhe && !(followsUp && fn.shapes.some(({ type }) => type === "address"))) continue;
      for (const call of this.aimedAt(prize, generator.typical(fn, target.address, STRANGER))) {
        const sent = await retrier.attempt(call, { level: usesFhe ? 0 : 1 });
        if (followsUp && sent?.ok && (this.copies(prize, sent) || this.writesAbout(prize, sent)))
          await this.attack(target, prize, false);
        world.backTo(depth);
      }
    }
  }

  /** The call with each account, id and contract meaning the victim or the stranger, with its handle, and with all or 1. */
  private aimedAt(prize: Prize, call: Call): Call[] {
    const { world, parties } = this;
    const whole = world.state.plaintextOf(prize.word)!;
    const own = parties.contractOf(STRANGER, call.to!);
    const calls = [call, ...(own && own !== call.to ? [{ ...call, to: own }] : [])]
      .flatMap((each) => parties.combinations(each, prize.victim))
      .flatMap((each) =>
        [whole, 1n].map((amount) =>
          mapLeaves(each, (leaf) => {
            const { kind, shape } = leaf;
            if (kind === "word" && shape.encrypted === typeIdOf(prize.word))
              return { ...wordLeaf(shape, prize.word), slot: prize.key };
            const largest = kind === "input" ? maxValueOf(shape.encrypted!) : shape.mask;
            return "word" in leaf && this.generator.isSum(call.fn, shape) && amount <= largest
              ? { ...leaf, word: amount, slot: undefined }
              : leaf;
          }),
        ),
      );
    return [...new Map(calls.map((each) => [callKey(each), each])).values()];
  }

  private copies(prize: Prize, { trace }: Execution): boolean {
    const writes = trace.writes.has(prize.key) ? [] : [...trace.writes.values()];
    return writes.some(({ word }) => ancestorsOf([word], trace.operations).has(prize.word));
  }

  /** Whether it has stored something about the victim in the clear, in a way that has not been followed up. */
  private writesAbout({ victim }: Prize, { call, trace }: Execution): boolean {
    const about = [...trace.writes.values()].filter((write) => isAbout(victim, write, trace));
    const places = about.map((write) => trace.paths.of(write).keys.indexOf(BigInt(victim)));
    const isLone = about.length > 0 && !trace.usesTaskManager;
    return (
      isLone && this.limits.admits(`write about ${call!.fn.title} ${addressesIn(call!).indexOf(STRANGER)} ${places}`, 1)
    );
  }

  private prizesFrom({ transaction, trace }: Execution): Prize[] {
    const { state, provenance, owners } = this.world;
    return [...trace.writes.values()].flatMap(({ key, word }) => {
      const holding = owners.at(key);
      if (
        holding?.word !== word ||
        state.peek(key) !== word ||
        state.plaintextOf(word) === 0n ||
        provenance.published.has(word)
      )
        return [];
      const [victim = provenance.secrets.has(word) ? transaction.from.toLowerCase() : undefined] = holding.owners;
      return victim === undefined || victim === STRANGER ? [] : { ...holding, victim };
    });
  }
}
