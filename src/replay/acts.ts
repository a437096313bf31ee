import { getAddress } from "ethers";
import { type Block, receiptOf, type Transaction } from "../mocks/blocks/mined";
import { type ChainIndex, indexOf } from "../mocks/events/chain-index";
import type { Provider } from "../mocks/rpc";
import type { ProjectSources } from "../sources/project-sources";
import type { Location } from "../sources/source-file";
import { BlockReplay } from "./evm/block-replay";
import { Chain } from "./evm/chain";
import { reasonFor } from "./evm/not-replayed";
import { runTransaction, tokensIn } from "./evm/transaction";
import { Recorder } from "./recording/recorder";
import type { Grant, Operation, Store, WrittenSlot } from "./recording/recording";
import type { SlotPaths } from "./recording/slot-paths";
import { callSite, type Site, writeSite } from "./site";

/** Something that a mined transaction did with a handle. */
export interface Act {
  kind: "input" | "made" | "stored" | "verified" | "published" | Grant["kind"];
  handle: bigint;
  transaction: Transaction;
  /** The contract that acted: behind a proxy, the proxy. */
  by: string;
  /** To whom it was granted, or for whom an input was verified. */
  account?: string;
  location?: Location;
  /** Where it was stored. */
  variable?: StoredVariable;
}

export interface StoredVariable {
  /** As the line that wrote it has it: `bids[msg.sender]`. */
  name?: string;
  /** Absent for an immutable. */
  slot?: WrittenSlot;
  /** The accounts among the keys that lead to it. */
  accounts: string[];
}

export interface BlockActs {
  acts: Act[];
  /** The transactions that could not be replayed. */
  unseen: Array<{ transaction: Transaction; reason: string }>;
}

/** By the index's own blocks, so that a snapshot drops them too. */
const replayed = new WeakMap<Block, { hasLines: boolean; result: Promise<BlockActs> }>();
const likenesses = new WeakMap<Block, string>();

/** Each mined transaction's acts, which are kept once it has been replayed. */
export class Replays {
  private readonly chain: Chain;

  /** @param sources They give acts their lines, and take as long to read as a hundred replays. */
  private constructor(
    provider: Provider,
    readonly index: ChainIndex,
    private readonly sources?: ProjectSources,
  ) {
    this.chain = new Chain(provider);
  }

  static async of(provider: Provider, sources?: ProjectSources): Promise<Replays> {
    return new Replays(provider, await indexOf(provider), sources);
  }

  async inBlock(number: number): Promise<BlockActs> {
    const block = await this.index.blockAt(this.chain.provider, number);
    const known = replayed.get(block);
    const hasLines = this.sources !== undefined;
    if (known === undefined || (hasLines && !known.hasLines))
      replayed.set(block, { hasLines, result: this.run(block) });
    return replayed.get(block)!.result;
  }

  /** What one transaction did with one handle, in order within each kind. Empty if it cannot be replayed. */
  async actsOn(handle: bigint, { hash, blockNumber }: Transaction): Promise<Act[]> {
    const { acts } = await this.inBlock(Number(blockNumber));
    return acts.filter((act) => act.handle === handle && act.transaction.hash === hash);
  }

  /**
   * The acts of each block, newest first. An input, a verified decryption and a transient grant leave no event, so any
   * block may have one. But once a block is seen to have none, others that made the same calls, with the same
   * operations and to the unit the same gas, are passed over.
   * @param needed Blocks that are replayed whatever they are like.
   */
  async *newestFirst(needed: ReadonlySet<number>, most?: number): AsyncGenerator<BlockActs & { number: number }> {
    const dull = new Set<string>();
    for await (const block of this.index.busyBlocks(this.chain.provider, most)) {
      const number = Number(block.number);
      const likeness = this.likenessOf(block);
      const isPassedOver = !needed.has(number) && dull.has(likeness);
      const { acts, unseen } = isPassedOver ? { acts: [], unseen: [] } : await this.inBlock(number);
      if (unseen.length === 0 && acts.every((act) => this.isToldByEvents(act, number))) dull.add(likeness);
      yield { number, acts, unseen };
    }
  }

  private isToldByEvents({ kind, handle }: Act, block: number): boolean {
    if (kind !== "input") return !/^(verified|published|transient)$/.test(kind);
    return this.index.tasksIn(block).some(({ operands }) => operands.includes(handle));
  }

  private likenessOf(block: Block): string {
    if (!likenesses.has(block)) {
      const { transactions, gasUsed, number } = block;
      const gasOfCode = transactions.reduce((gas, each) => gas - 4 * tokensIn(each), Number(gasUsed));
      const calls = transactions.map(({ to, input, hash }) => `${to ?? hash} ${input.slice(0, 10)} ${input.length}`);
      const operations = this.index.tasksIn(Number(number)).map(({ name }) => name);
      likenesses.set(block, [gasOfCode, ...calls, ...operations].join());
    }
    return likenesses.get(block)!;
  }

  private async run(block: Block): Promise<BlockActs> {
    const replay = new BlockReplay(this.chain, block);
    const result: BlockActs = { acts: [], unseen: [] };
    for (const transaction of block.transactions) {
      await this.actsOf(replay, transaction).then(
        (acts) => (result.acts = result.acts.concat(acts)),
        (error: unknown) => result.unseen.push({ transaction, reason: reasonFor(error) }),
      );
    }
    return result;
  }

  private async actsOf(replay: BlockReplay, transaction: Transaction): Promise<Act[]> {
    const receipt = await receiptOf(this.chain.provider, transaction.hash);
    const before = replay.state.fork();
    let recorder = await replay.run(transaction, receipt, (machine) => new Recorder(machine, this.sources));
    if (recorder === undefined) {
      // It reverted, but a decryption that it verified on the way is on the chain for all to see.
      const machine = replay.machineFor(transaction, receipt, before);
      recorder = machine.observer = new Recorder(machine);
      await runTransaction(machine);
    }
    const { operations, stores, grants, readings, paths } = await recorder.finish();
    const shown = recorder.everyReading.filter(({ signature, isValid }) => signature && isValid);
    type Deed = Pick<Operation, "handle" | "account"> & { place?: Operation["place"] };
    const act = (kind: Act["kind"], { handle, place, account }: Deed, site?: Site): Act => {
      const by = getAddress(place?.address ?? transaction.from);
      return { kind, handle, transaction, by, account: account && getAddress(account), location: site?.location };
    };
    return [
      ...operations.map((each) => act(each.name === "input" ? "input" : "made", each, callSite(each))),
      ...stores.map((each) => ({ ...act("stored", each, writeSite(each.place)), variable: variableOf(each, paths) })),
      ...grants.map((each) => act(each.kind, each, callSite(each))),
      ...shown.map((each) => act(each.isPublished && readings.includes(each) ? "published" : "verified", each)),
    ];
  }
}

function variableOf({ place, slot }: Store, paths: SlotPaths): StoredVariable {
  const targets = writeSite(place)?.write?.targets;
  const name = targets?.map((target) => place.stack.at(-1)!.source.excerpt(target)).join(", ");
  return { name, slot, accounts: slot ? paths.of(slot).accounts.map((account) => getAddress(account)) : [] };
}
