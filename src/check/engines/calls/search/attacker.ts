import { typeIdOf } from "../../../../protocol/handle";
import { toAddress } from "../../../../replay/evm/machine";
import { ancestorsOf } from "../../../../replay/recording/recording";
import { addressesIn, type Leaf, leavesOf, type MadeCall, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { type Entrance, entrancesOf } from "../../../facts/abi/functions";
import { anothersEntry, type Entry, isAbout } from "../world/entries";
import { STRANGER, type Target } from "../world/contracts";
import type { Sent } from "../world/execution";
import type { World } from "../world/world";
import type { Caller } from "./retrier";
import type { Inventor } from "./generator";
import { resemblance } from "./resemblance";

interface Limits {
  admits(key: string, limit: number): boolean;
  mayUseFhe(entrance: Entrance): boolean;
}

/** How often each variable is raided, and how many of a call's addresses are tried in every way. */
const RAIDS = 2;
const MOST_PARTIES = 3;

/** Where an account has come to hold something, has a stranger try each function on it. Chance alone often would not. */
export class Raider {
  constructor(
    private readonly world: World,
    private readonly inventor: Inventor,
    private readonly caller: Caller,
    private readonly limits: Limits,
  ) {}

  async after(target: Target, transactions: Sent[]): Promise<void> {
    const { cast, ledger } = this.world;
    for (const entry of transactions.flatMap((sent) => this.entriesFilledBy(sent)).reverse()) {
      const kind = [
        target.contract.name,
        cast.contractAt(entry.address)?.name,
        entry.variable,
        ledger.secrets.has(entry.word),
      ];
      if (this.limits.admits(`raid ${kind.join()}`, RAIDS)) await this.raid(target, entry, true);
    }
  }

  /** @param followsUp Whether a call that may have prepared the ground is followed by each function again. */
  private async raid(target: Target, entry: Entry, followsUp: boolean): Promise<void> {
    const { world, inventor, caller, limits } = this;
    const { depth } = world;
    for (const entrance of entrancesOf(target.contract)) {
      const usesFhe = limits.mayUseFhe(entrance);
      if (!usesFhe && !(followsUp && entrance.shapes.some(({ type }) => type === "address"))) continue;
      for (const call of this.aimedAt(entry, inventor.call(entrance, target.address, STRANGER))) {
        const sent = await caller.attempt(call, 0, usesFhe);
        if (followsUp && sent?.ok && (this.copies(entry, sent) || this.meddles(entry, sent)))
          await this.raid(target, entry, false);
        world.backTo(depth);
      }
    }
  }

  /** The call with the victim or the stranger in each place that takes an account, its handle for one, and 1 for an amount. */
  private aimedAt(entry: Entry, call: MadeCall): MadeCall[] {
    const takesAccount = (leaf: Leaf): boolean => {
      if (leaf.kind !== "word" || leaf.shape.type !== "address") return false;
      const contract = this.world.cast.contractAt(toAddress(leaf.word));
      return contract === undefined || resemblance(leaf.shape, contract) === 0;
    };
    const places = leavesOf(call.args)
      .flatMap((leaf, at) => (takesAccount(leaf) ? at : []))
      .slice(0, MOST_PARTIES);
    // The bits of a number from 1 on say where the victim stands.
    return Array.from({ length: Math.max(1, 2 ** places.length - 1) }, (_, index) =>
      mapLeaves(call, (leaf, at) => {
        const { kind, shape } = leaf;
        if (places.includes(at))
          return wordLeaf(shape, BigInt((index + 1) & (1 << places.indexOf(at)) ? entry.account : STRANGER));
        if (kind === "word" && shape.encrypted === typeIdOf(entry.word))
          return { ...wordLeaf(shape, entry.word), slot: entry.key };
        return "word" in leaf && isAmount(leaf) ? { ...leaf, word: 1n, slot: undefined } : leaf;
      }),
    );
  }

  private copies(entry: Entry, { trace }: Sent): boolean {
    const writes = trace.writes.has(entry.key) ? [] : [...trace.writes.values()];
    return writes.some(({ word }) => ancestorsOf([word], trace.operations).has(entry.word));
  }

  /** Whether it has stored something about the account in the clear, in a way that has not been followed up. */
  private meddles({ account }: Entry, { call, trace }: Sent): boolean {
    const about = [...trace.writes.values()].filter((write) => isAbout(account, write, trace));
    const places = about.map((write) => trace.paths.of(write).keys.indexOf(BigInt(account)));
    const isLone = about.length > 0 && !trace.usesTaskManager;
    return (
      isLone &&
      this.limits.admits(`meddle ${call!.entrance.title} ${addressesIn(call!).indexOf(STRANGER)} ${places}`, 1)
    );
  }

  private entriesFilledBy({ trace }: Sent): Entry[] {
    const { state, ledger } = this.world;
    return [...trace.writes.values()].flatMap((write) => {
      const entry = anothersEntry(write, trace, [], this.world);
      const isIntact = entry !== undefined && state.peek(entry.key) === entry.word;
      return isIntact && state.plaintextOf(entry.word) !== 0n && !ledger.published.has(entry.word) ? entry : [];
    });
  }
}

function isAmount({ kind, shape: { name, type, internalType, encrypted } }: Leaf): boolean {
  if (kind === "input") return internalType.includes("uint");
  return encrypted === undefined && type.startsWith("uint") && /amount|value/i.test(name);
}
