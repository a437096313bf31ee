import { type Provider, quantity, rpc } from "../rpc";

/** So many blocks at once come only from `hardhat_mine`, which can make millions. They are not all looked at. */
const BULK = 100;

/** Finds the blocks with transactions that a chain has mined since it was last asked. */
export class NewBlocks {
  /** Absent until the first look. What the chain had by then is not this run's. */
  private last?: number;
  /** Transactions that were sent and not yet seen in a block. */
  private readonly awaited = new Set<string>();

  constructor(private readonly provider: Provider) {}

  /** Whether the chain may mine a transaction at any moment, with no request that shows it. */
  get isAwaiting(): boolean {
    return this.awaited.size > 0;
  }

  /** For a transaction that was sent and has not been seen, unless an overlapping request took its block. */
  async expect(hash: string): Promise<void> {
    if ((await this.blockOf(hash)) > this.last!) this.awaited.add(hash);
  }

  seen(hash: string): void {
    this.awaited.delete(hash);
  }

  /** For a chain that has gone back. Gives its last block. */
  async restart(): Promise<number> {
    for (const hash of this.awaited)
      if ((await rpc(this.provider, "eth_getTransactionByHash", hash)) === null) this.awaited.delete(hash);
    return (this.last = await this.head());
  }

  /** The numbers of new blocks, among which are all that have a transaction. */
  async take(): Promise<number[]> {
    const head = await this.head();
    const first = (this.last ?? head) + 1;
    this.last = head;
    if (head <= first) return head === first ? [head] : [];

    const numbers = new Set<number>();
    for (let number = first; number <= head; number++) {
      if (Number(await rpc(this.provider, "eth_getBlockTransactionCountByNumber", quantity(number))) > 0)
        numbers.add(number);
      else if (head - number > BULK) break;
    }
    // One that offered too low a fee is mined only after some empty blocks.
    for (const hash of this.awaited) {
      const number = await this.blockOf(hash);
      if (number >= first && number <= head) numbers.add(number);
    }
    return [...numbers].sort((a, b) => a - b);
  }

  /** Infinite while it is not mined. */
  private async blockOf(hash: string): Promise<number> {
    const receipt = await rpc<{ blockNumber: string } | null>(this.provider, "eth_getTransactionReceipt", hash);
    return Number(receipt?.blockNumber ?? Infinity);
  }

  private async head(): Promise<number> {
    return Number(await rpc(this.provider, "eth_blockNumber"));
  }
}
