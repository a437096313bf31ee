import { typeIdOf } from "../../../../protocol/handle";
import { toAddress } from "../../../../replay/evm/machine";
import { ancestorsOf } from "../../../../replay/recording/recording";
import { addressesIn, type Call, type Leaf, leavesOf, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { type ContractFunction, functionsOf } from "../../../facts/abi/functions";
import { isAmount } from "../../../facts/abi/shapes";
import { STRANGER } from "../../../facts/actors";
import type { Quota } from "../../../model/quota";
import type { Target } from "../world/contracts";
import { anothersEntry, type Entry, isAbout } from "../world/entries";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import type { CallGenerator } from "./generator";
import { takesContract } from "./resemblance";
import type { Retrier } from "./retrier";
import { LIMITS } from "./weights";

interface Limits {
  admits: Quota;
  mayUseFhe(fn: ContractFunction): boolean;
}

/** Where an account has come to hold something, has a stranger try each function on it. Chance alone often would not. */
export class Attacker {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly retrier: Retrier,
    private readonly limits: Limits,
  ) {}

  async after(target: Target, transactions: Execution[]): Promise<void> {
    const { contracts, provenance } = this.world;
    for (const entry of transactions.flatMap((sent) => this.entriesFilledBy(sent)).reverse()) {
      const kind = [
        target.contract.name,
        contracts.at(entry.address)?.name,
        entry.variable,
        provenance.secrets.has(entry.word),
      ];
      if (this.limits.admits(`attack  ${kind.join()}`, LIMITS.attacks)) await this.attack(target, entry, true);
    }
  }

  /** @param followsUp Whether to try each function again after a call that may be the first of two. */
  private async attack(target: Target, entry: Entry, followsUp: boolean): Promise<void> {
    const { world, generator, retrier, limits } = this;
    const { depth } = world;
    for (const fn of functionsOf(target.contract)) {
      const usesFhe = limits.mayUseFhe(fn);
      if (!usesFhe && !(followsUp && fn.shapes.some(({ type }) => type === "address"))) continue;
      for (const call of this.aimedAt(entry, generator.typical(fn, target.address, STRANGER))) {
        const sent = await retrier.attempt(call, { level: usesFhe ? 0 : 1 });
        if (followsUp && sent?.ok && (this.copies(entry, sent) || this.writesAbout(entry, sent)))
          await this.attack(target, entry, false);
        world.backTo(depth);
      }
    }
  }

  /** The call with the victim or the stranger in each place that takes an account, its handle for one, and 1 for an amount. */
  private aimedAt(entry: Entry, call: Call): Call[] {
    const takesAccount = (leaf: Leaf): boolean => {
      if (leaf.kind !== "word" || leaf.shape.type !== "address") return false;
      return !takesContract(leaf.shape, this.world.contracts.at(toAddress(leaf.word)));
    };
    const places = leavesOf(call.args)
      .flatMap((leaf, at) => (takesAccount(leaf) ? at : []))
      .slice(0, LIMITS.parties);
    // The bits of a number from 1 on say where the victim stands.
    return Array.from({ length: Math.max(1, 2 ** places.length - 1) }, (_, index) =>
      mapLeaves(call, (leaf, at) => {
        const { kind, shape } = leaf;
        if (places.includes(at))
          return wordLeaf(shape, BigInt((index + 1) & (1 << places.indexOf(at)) ? entry.account : STRANGER));
        if (kind === "word" && shape.encrypted === typeIdOf(entry.word))
          return { ...wordLeaf(shape, entry.word), slot: entry.key };
        return "word" in leaf && isPayment(leaf) ? { ...leaf, word: 1n, slot: undefined } : leaf;
      }),
    );
  }

  private copies(entry: Entry, { trace }: Execution): boolean {
    const writes = trace.writes.has(entry.key) ? [] : [...trace.writes.values()];
    return writes.some(({ word }) => ancestorsOf([word], trace.operations).has(entry.word));
  }

  /** Whether it has stored something about the account in the clear, in a way that has not been followed up. */
  private writesAbout({ account }: Entry, { call, trace }: Execution): boolean {
    const about = [...trace.writes.values()].filter((write) => isAbout(account, write, trace));
    const places = about.map((write) => trace.paths.of(write).keys.indexOf(BigInt(account)));
    const isLone = about.length > 0 && !trace.usesTaskManager;
    return (
      isLone &&
      this.limits.admits(`write about  ${call!.fn.title} ${addressesIn(call!).indexOf(STRANGER)} ${places}`, 1)
    );
  }

  private entriesFilledBy({ trace }: Execution): Entry[] {
    const { state, provenance } = this.world;
    return [...trace.writes.values()].flatMap((write) => {
      const entry = anothersEntry(write, trace, [], this.world);
      const isIntact = entry !== undefined && state.peek(entry.key) === entry.word;
      return isIntact && state.plaintextOf(entry.word) !== 0n && !provenance.published.has(entry.word) ? entry : [];
    });
  }
}

function isPayment({ kind, shape }: Leaf): boolean {
  return isAmount(shape) && (kind === "input" || /amount|value/i.test(shape.name));
}
