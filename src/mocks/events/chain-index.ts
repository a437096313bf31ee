import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { append } from "../../protocol/lists";
import { type Block, blockAt, countStillThere, type Log, type SeenBlock } from "../blocks/mined";
import { metadataOf, type Provider, quantity, rpc } from "../rpc";
import { readTask, type Task, TASK_CREATED } from "./task-events";

/** On Hardhat 3 each test may start a chain of its own. */
const MOST_CHAINS = 4;
const indexes = new Map<string, ChainIndex>();

/** The index of this chain as it now stands. It is kept between calls, so each event is read once. */
export async function indexOf(provider: Provider): Promise<ChainIndex> {
  const { instanceId, forkedNetwork } = await metadataOf(provider);
  const index = indexes.get(instanceId) ?? new ChainIndex(forkedNetwork?.forkBlockNumber);
  indexes.delete(instanceId);
  indexes.set(instanceId, index);
  if (indexes.size > MOST_CHAINS) indexes.delete(indexes.keys().next().value!);
  await index.update(provider);
  return index;
}

/** Which transactions made each handle, by the task manager's events. The blocks before a fork are not read. */
export class ChainIndex {
  /** In order: each block that has operations, and each that was the last at an update. */
  readonly blocks: SeenBlock[] = [];
  private readonly makings = new Map<bigint, Task[]>();
  private readonly byBlock = new Map<number, Task[]>();
  private readonly whole = new Map<number, Block>();
  private updating = Promise.resolve();

  constructor(readonly forkBlock?: number) {}

  /** Oldest first. Equal operations give equal handles, so there may be many. An input has none. */
  makingsOf(handle: bigint): readonly Task[] {
    return this.makings.get(handle) ?? [];
  }

  tasksIn(block: number): readonly Task[] {
    return this.byBlock.get(block) ?? [];
  }

  update(provider: Provider): Promise<void> {
    const catchUp = (): Promise<void> => this.catchUp(provider);
    return (this.updating = this.updating.then(catchUp, catchUp));
  }

  /** With its transactions. It is the same object for as long as the chain has that block. */
  async blockAt(provider: Provider, number: number): Promise<Block> {
    if (!this.whole.has(number)) this.whole.set(number, await blockAt(provider, number));
    return this.whole.get(number)!;
  }

  /** The last blocks that have transactions, newest first. */
  async *busyBlocks(provider: Provider, most = Infinity): AsyncGenerator<Block> {
    const ranges = [[this.forkBlock ?? 0, this.last]];
    for (let range = ranges.pop(); range !== undefined && most > 0; range = ranges.pop()) {
      const [from, to] = range;
      const before = await this.blockAt(provider, from);
      const last = await this.blockAt(provider, to);
      if (from === to || this.isIdle(before, last)) continue;
      const middle = Math.floor((from + to) / 2);
      if (middle > from) ranges.push([from, middle], [middle, to]);
      else if (last.transactions.length > 0 && most-- > 0) yield last;
    }
  }

  /** Whether the blocks from one to another can be passed over. A test can mine a million empty ones at once. */
  private isIdle(before: Block, last: Block): boolean {
    // Anvil gives zero for a root that it does not compute.
    if (before.stateRoot !== last.stateRoot || BigInt(last.stateRoot) === 0n) return false;
    if (this.forkBlock === undefined) return true;
    // On a fork, Hardhat repeats a root after a transaction. Blocks that it mined in bulk have no miner and one base fee.
    const isBulk = BigInt(before.miner) + BigInt(last.miner) === 0n && before.baseFeePerGas === last.baseFeePerGas;
    return isBulk && ![...this.byBlock.keys()].some((at) => at > Number(before.number) && at <= Number(last.number));
  }

  /** A chain's first block has no transactions. */
  private get last(): number {
    return this.blocks.at(-1)?.number ?? this.forkBlock ?? 0;
  }

  private async catchUp(provider: Provider): Promise<void> {
    const { blocks, makings, byBlock, whole } = this;
    const tip = await blockAt(provider, "latest");
    const gone = blocks.splice(await countStillThere(provider, blocks, tip));
    for (const { number } of gone) {
      for (const { handle } of this.tasksIn(number)) makings.get(handle)!.pop();
      byBlock.delete(number);
    }
    if (gone.length > 0) for (const number of whole.keys()) if (number > this.last) whole.delete(number);
    if (this.last === Number(tip.number)) return;

    const range = { fromBlock: quantity(this.last + 1), toBlock: tip.number };
    const filter = { address: TASK_MANAGER_ADDRESS, topics: [TASK_CREATED], ...range };
    for (const log of await rpc<Log[]>(provider, "eth_getLogs", filter)) {
      const task = readTask(log);
      if (task.block > this.last) blocks.push({ number: task.block, hash: log.blockHash });
      append(byBlock, task.block, task);
      append(makings, task.handle, task);
    }
    if (Number(tip.number) > this.last) blocks.push({ number: Number(tip.number), hash: tip.hash });
  }
}
