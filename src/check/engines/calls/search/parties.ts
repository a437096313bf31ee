import { typeIdOf } from "../../../../protocol/handle";
import { toAddress } from "../../../../replay/evm/machine";
import { type Call, type Leaf, leavesOf, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { fits } from "../../../facts/abi/shapes";
import type { World } from "../world/world";
import type { CallGenerator } from "./generator";
import type { Observations } from "./observations";
import { takesContract } from "./resemblance";
import { LIMITS } from "./weights";

/** Makes a call's arguments mean one account or another: its address, its record's id, its contract, or its handle. */
export class Parties {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly observations: Observations,
  ) {}

  /** The accounts that have lately come to hold something, the latest first, and then others. The deployer is last. */
  accounts(): string[] {
    const { actors, state, transactions } = this.world;
    const holders = transactions.slice(-LIMITS.recent).flatMap(({ transaction, trace }) => {
      const entries = [...trace.writes.values()].filter(({ word }) => state.isHandle(word));
      const named = entries.flatMap((write) => trace.paths.of(write).accounts);
      const isSenders = named.length === 0 && transaction.to && trace.writes.size > 0;
      return isSenders ? transaction.from.toLowerCase() : named.reverse();
    });
    const [deployer, ...others] = actors.accounts;
    const latest = holders.reverse().filter((account) => account !== deployer && actors.has(account));
    return [...new Set([...latest, ...others]), deployer];
  }

  /**
   * The call with each such argument meaning its sender or the other account, in every combination. In the first, the
   * last of several means the other and the rest the sender, as in a payment.
   */
  combinations(call: Call, other: string): Call[] {
    const meanings = leavesOf(call.args).map((leaf) =>
      [call.from, other].map((each) => this.meaning(leaf, call, each)),
    );
    const places = [...meanings.keys()].filter((at) => meanings[at].some(Boolean)).slice(0, LIMITS.parties);
    const isAlone = places.length === 1 && leavesOf(call.args)[places[0]].shape.type !== "address";
    const first = isAlone ? 0 : 2 ** (places.length - 1);
    // The bits of a number say which arguments mean the other.
    return Array.from({ length: 2 ** places.length }, (_, index) =>
      mapLeaves(call, (leaf, at) => {
        const isOthers = ((index ^ first) >> places.indexOf(at)) & 1;
        return (places.includes(at) && meanings[at][isOthers]) || leaf;
      }),
    );
  }

  /** The call with the ids and contracts of one account in the place of another's. */
  renamed(call: Call, old: string, other: string): Call {
    const isOlds = (leaf: Leaf): boolean => {
      const own = this.meaning(leaf, call, old);
      return leaf.kind === "word" && own?.kind === "word" && own.word === leaf.word;
    };
    const to = this.contractOf(old, call.to!) === call.to ? this.contractOf(other, call.to!) : undefined;
    return {
      ...mapLeaves(call, (leaf) => (isOlds(leaf) && this.meaning(leaf, call, other)) || leaf),
      to: to ?? call.to,
    };
  }

  /** An account's own contract, of the kind that a factory has made at this address. */
  contractOf(account: string, like: string): string | undefined {
    const { contracts } = this.world;
    const kind = contracts.at(like);
    return contracts.creations.findLast((each) => each.account === account && each.contract === kind)?.address;
  }

  /** Nothing for an argument that means no account, or if this account has nothing of its kind. */
  private meaning(leaf: Leaf, { fn, from, to }: Call, account: string): Leaf | undefined {
    if (leaf.kind !== "word") return undefined;
    const { contracts, dictionary, provenance, state } = this.world;
    const { shape, word } = leaf;
    if (shape.type === "address") {
      const contract = contracts.at(toAddress(word));
      const isProduct = contracts.creations.some(({ address }) => address === toAddress(word));
      const isMeant = takesContract(shape, contract) || (contract && this.wasContract(leaf, fn));
      const address = isProduct ? this.contractOf(account, toAddress(word)) : isMeant ? undefined : account;
      return address === undefined ? undefined : wordLeaf(shape, BigInt(address));
    }
    if (shape.encrypted !== undefined || state.isHandle(word)) {
      const type = shape.encrypted ?? typeIdOf(word);
      const held = dictionary.handles
        .of(to!)
        .slice(-LIMITS.handles)
        .map(({ handle, slot }) => ({ ...wordLeaf(shape, slot ? state.peek(slot)! : handle), slot }))
        .filter((each) => state.isHandle(each.word) && typeIdOf(each.word) === type);
      // Any that the sender may not use is as good as another account's.
      const own = held.filter((each) => provenance.wasGranted(each.word, from) === (account === from));
      return own.findLast((each) => state.plaintextOf(each.word) !== 0n) ?? own.at(-1);
    }
    if (!this.generator.isId(fn, shape)) return undefined;
    const collection = this.observations.collectionOf(fn, shape);
    const owned = dictionary.ownedIds.of(to!).filter((each) => each.account === account && fits(shape, each.id));
    const found = owned.findLast((each) => each.collection === collection) ?? owned.at(-1);
    return found && wordLeaf(shape, found.id);
  }

  /** Whether the first call that succeeded had a contract there. */
  private wasContract({ shape }: Leaf, fn: Call["fn"]): boolean {
    const [example] = this.observations.examplesOf(fn);
    return leavesOf(example?.args ?? []).some((leaf) => leaf.shape === shape && leaf.kind === "word" && leaf.contract);
  }
}
