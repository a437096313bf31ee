import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { originOf } from "../../protocol/input-handle";
import { isTaskLog, localBlocks, type Log, publishedResultOf, readTask, verifiedInputOf } from "./task-events";
import { type Provider, quantity, rpc } from "../rpc";
import { type Block, blockAt, busyBlocks } from "../blocks/mined";
import { signaturesIn } from "../past/calldata";

export interface Sent {
  hash: string;
  block: number;
  /** The handles of its inputs, in order. */
  inputs: bigint[];
}

export interface Operation {
  name: string;
  operands: bigint[];
  /** Whether anything but constants is behind it. */
  varies: boolean;
  /** The first that made it. Equal operations give equal handles. */
  transaction: Sent;
}

/** Blocks that were read together, and how to forget them. */
interface Stretch {
  last: Pick<Block, "number" | "hash">;
  undo: Array<() => void>;
}

const TRIVIALLY_ENCRYPTED = 0x8000n;

const indexes = new WeakMap<Provider, { index: ChainIndex; queue: Promise<unknown> }>();

/**
 * Runs `read` on the index of this chain as it now stands. The index is kept between calls, so that a question costs
 * what it touches and not what the chain has seen. Readers take turns, as an update would change it under them.
 */
export function withIndex<Result>(provider: Provider, read: (index: ChainIndex) => Promise<Result>): Promise<Result> {
  const kept = indexes.get(provider) ?? { index: new ChainIndex(provider), queue: Promise.resolve() };
  const reading = kept.queue.then(() => kept.index.update()).then(() => read(kept.index));
  indexes.set(provider, { ...kept, queue: reading.catch(() => undefined) });
  return reading;
}

/** What the transactions of one chain did with handles. It has no values or grants, which change with no event. */
export class ChainIndex {
  readonly operations = new Map<bigint, Operation>();
  /** The results that have a handle as an operand. Constants, which unrelated results share, are left out. */
  readonly uses = new Map<bigint, bigint[]>();
  /** The transactions that carried an input. All but one may have reverted. */
  readonly carriers = new Map<bigint, Sent[]>();
  readonly published = new Map<bigint, Sent>();
  /** By `r`, the first transaction with each signature. */
  readonly signatures = new Map<bigint, Sent>();
  /** The last block with a signature that is not of an input or of a published result. */
  lastUnexplainedSignature = -1;

  private readonly stretches: Stretch[] = [];
  private firstBlock = 0;

  constructor(private readonly provider: Provider) {}

  get isFork(): boolean {
    return this.firstBlock > 0;
  }

  varies(handle: bigint): boolean {
    return this.operations.get(handle)?.varies ?? (handle !== 0n && (handle & TRIVIALLY_ENCRYPTED) === 0n);
  }

  async update(): Promise<void> {
    const { provider, stretches } = this;
    const { first, last } = await localBlocks(provider);
    const kept = first === this.firstBlock ? await this.stretchesStillThere(last) : 0;
    for (const { undo } of stretches.splice(kept).reverse()) for (const forget of undo.reverse()) forget();
    this.firstBlock = first;

    // A chain's first block has no transactions.
    const start = Number(stretches.at(-1)?.last.number ?? Math.max(first - 1, 0));
    if (start >= last) return;
    const [before, tip] = [await blockAt(provider, start), await blockAt(provider, last)];
    const filter = { address: TASK_MANAGER_ADDRESS, fromBlock: quantity(start + 1), toBlock: tip.number };
    const logs = new Map<string, Log[]>();
    for (const log of await rpc<Log[]>(provider, "eth_getLogs", filter)) {
      if (logs.get(log.transactionHash)?.push(log) === undefined) logs.set(log.transactionHash, [log]);
    }
    for await (const block of busyBlocks(provider, before, tip)) this.add(block, logs);
    if (stretches.at(-1)?.last.hash !== tip.hash) this.add(tip, logs);
  }

  /** Restoring a snapshot, or a reset, takes blocks off the end, and others may since have taken their numbers. */
  private async stretchesStillThere(lastBlock: number): Promise<number> {
    let [there, gone] = [0, this.stretches.length + 1];
    for (let count = gone - 1; gone - there > 1; count = (there + gone) >> 1) {
      const { number, hash } = this.stretches[count - 1].last;
      if (Number(number) <= lastBlock && (await blockAt(this.provider, Number(number))).hash === hash) there = count;
      else gone = count;
    }
    return there;
  }

  private add({ number, hash: blockHash, transactions }: Block, logsOf: Map<string, Log[]>): void {
    const undo: Stretch["undo"] = [];
    this.stretches.push({ last: { number, hash: blockHash }, undo });
    const setFirst = <Value>(map: Map<bigint, Value>, key: bigint, value: Value): void => {
      if (map.has(key)) return;
      map.set(key, value);
      undo.push(() => map.delete(key));
    };
    const append = <Item>(map: Map<bigint, Item[]>, key: bigint, item: Item): void => {
      setFirst(map, key, []);
      map.get(key)!.push(item);
      undo.push(() => map.get(key)!.pop());
    };

    for (const { hash, input } of transactions) {
      const [logs, signed] = [logsOf.get(hash) ?? [], signaturesIn(input)];
      const [verified, published] = [logs.flatMap(verifiedInputOf), logs.flatMap(publishedResultOf)];
      const structs = signed.flatMap((each) => each.input ?? []);
      const transaction: Sent = { hash, block: Number(number), inputs: [...new Set([...structs, ...verified])] };
      for (const handle of transaction.inputs) append(this.carriers, handle, transaction);
      for (const handle of published) setFirst(this.published, handle, transaction);
      for (const { r } of signed) setFirst(this.signatures, r, transaction);

      // One proof covers a batch of inputs. A result's signature can follow words that only look like a struct.
      const proofs = new Set(verified.map((handle) => originOf(handle)?.batch)).size;
      if (signed.length > structs.filter(originOf).length + proofs + new Set(published).size) {
        const before = this.lastUnexplainedSignature;
        this.lastUnexplainedSignature = transaction.block;
        undo.push(() => (this.lastUnexplainedSignature = before));
      }

      for (const { name, handle, operands } of logs.filter(isTaskLog).map(readTask)) {
        if (this.operations.has(handle)) continue;
        const varying = [...new Set(operands)].filter((operand) => this.varies(operand));
        const varies = name === "random" || varying.length > 0;
        setFirst(this.operations, handle, { name, operands, varies, transaction });
        for (const operand of varying) append(this.uses, operand, handle);
      }
    }
  }
}
