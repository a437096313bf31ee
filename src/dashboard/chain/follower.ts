import { EventEmitter } from "node:events";
import { setTimeout as pause } from "node:timers/promises";
import { blockAt, countStillThere, type SeenBlock, transactionOf } from "../../mocks/blocks/mined";
import { indexOf } from "../../mocks/events/chain-index";
import { type Provider, rpc } from "../../mocks/rpc";
import type { Conditions } from "../../protocol/conditions";
import { append } from "../../protocol/lists";
import { messageOf } from "../../protocol/text";
import type { ProjectPaths } from "../../sources/project-sources";
import type { NodeMessage } from "../messages";
import { AddressBook } from "./address-book";
import { Periods } from "./periods";
import { ReadLog } from "./read-log";
import { MOST_TRANSACTIONS, TransactionLog } from "./transaction-log";
import { Variables } from "./variables";

/** A chain that mines at intervals tells nobody. */
const PENDING_POLL_MS = 500;
/** In a long run of blocks, the values are brought up to date this often. */
const BLOCKS_A_ROUND = 100;

/** Keeps what the page shows in step with the chain. It may fall behind, as the node never waits for it. */
export class Follower extends EventEmitter<{ changed: []; conditions: [] }> {
  readonly accounts: AddressBook;
  readonly variables: Variables;
  readonly transactions: TransactionLog;
  readonly reads: ReadLog;
  conditions: Conditions = {};
  head = 0;
  /** What stopped the last attempt to catch up. */
  fault?: string;

  /** Sent and not yet looked at. Every transaction comes through the node, so no empty block need be read. */
  private readonly awaited = new Set<string>();
  private readonly pending = new Set<string>();
  private readonly followed: SeenBlock[] = [];
  private readonly periods = new Periods();
  private lastSent?: string;
  private hasStarted = false;
  private mayBeRewound = false;
  private isStale = false;
  private working?: Promise<void>;
  private askingHead?: Promise<void>;
  private poll?: NodeJS.Timeout;

  constructor(
    readonly project: ProjectPaths,
    readonly chain: Provider,
  ) {
    super();
    // Each open page listens.
    this.setMaxListeners(0);
    this.accounts = new AddressBook(project, chain);
    this.variables = new Variables(chain, this.accounts);
    this.transactions = new TransactionLog(project, chain, this.variables);
    this.reads = new ReadLog(project, chain, this.variables);
  }

  /** How many transactions are not mined yet, and how many others it has yet to look at. */
  get backlog(): { pending: number; behind: number } {
    return { pending: this.pending.size, behind: this.awaited.size - this.pending.size };
  }

  /** It looks up values and explains reads after the last transaction, so it may be at work with no backlog. */
  get isWorking(): boolean {
    return this.working !== undefined;
  }

  hear(message: Exclude<NodeMessage, { kind: "answer" }>): void {
    if (message.kind === "conditions") {
      this.conditions = message.conditions;
      this.emit("conditions");
      return void this.emit("changed");
    }
    const { periods } = this;
    if (message.kind === "snapshot") return periods.begin(message.id);
    if (message.kind === "read") this.reads.add(message.report, periods.current);
    if (message.kind === "rewound") {
      periods.undoSince(message.snapshot);
      this.mayBeRewound = true;
    }
    if (message.kind === "refused") this.transactions.addRefusal(message.send, periods.current, this.lastSent);
    const hash = message.kind === "sent" ? message.hash : message.kind === "refused" ? message.send.hash : undefined;
    if (hash !== undefined) this.awaited.add((this.lastSent = hash));
    this.wake();
  }

  /** Until it has caught up, or for that long. */
  async settled(mostMs: number): Promise<void> {
    await Promise.race([this.checkHead().then(() => this.working), pause(mostMs)]);
  }

  /** Looks for blocks that were mined at intervals, with no request that shows them. */
  checkHead(): Promise<void> {
    return (this.askingHead ??= rpc(this.chain, "eth_blockNumber")
      // Catching up reports a fault of the chain's.
      .catch(() => this.head)
      .then((head) => {
        this.askingHead = undefined;
        if (Number(head) !== this.head) this.wake();
      }));
  }

  private wake(): void {
    this.isStale = true;
    this.working ??= this.work();
  }

  private async work(): Promise<void> {
    while (this.isStale) {
      this.isStale = false;
      this.fault = await this.catchUp().then(() => undefined, messageOf);
      this.emit("changed");
    }
    this.working = undefined;
    clearTimeout(this.poll);
    if (this.awaited.size > 0) this.poll = setTimeout(() => this.wake(), PENDING_POLL_MS);
  }

  private async catchUp(): Promise<void> {
    // One that comes in meanwhile may be about a block that this round does not see.
    const reads = this.reads.entries;
    if (!this.hasStarted) await this.start();
    if (this.mayBeRewound) await this.dropWhatIsGone();
    this.head = Number(await rpc(this.chain, "eth_blockNumber"));
    const blocks = await this.minedBlocks();
    const isToCome = (hash: string): boolean => this.awaited.has(hash) && !this.pending.has(hash);
    await this.transactions.logUnmined(isToCome);
    for (const [index, [number, hashes]] of blocks.entries()) {
      // Hearing of that has asked for another round.
      if (this.mayBeRewound) return;
      // Sending a transaction again after a snapshot can give the very block that was there.
      if (number > (this.followed.at(-1)?.number ?? 0)) {
        const block = await blockAt(this.chain, number);
        await this.transactions.addBlock(block, blocks.length - index <= MOST_TRANSACTIONS);
        for (const entry of this.transactions.entries)
          if (entry.block === number && entry.to) await this.accounts.meet(entry.to);
        this.followed.push({ number, hash: block.hash });
      }
      for (const hash of hashes) this.awaited.delete(hash);
      await this.transactions.logUnmined(isToCome);
      if ((index + 1) % BLOCKS_A_ROUND === 0) await this.variables.refresh().then(() => this.emit("changed"));
    }
    await this.variables.refresh();
    this.reads.reconsider(this.variables.takeChanged());
    await this.reads.explain(reads);
  }

  /** Another plugin may have deployed before the node began to serve. */
  private async start(): Promise<void> {
    await this.accounts.reload();
    for await (const { transactions } of (await indexOf(this.chain)).busyBlocks(this.chain))
      for (const { hash } of transactions) this.awaited.add(hash);
    this.hasStarted = true;
  }

  /** The awaited transactions by their blocks, oldest first. */
  private async minedBlocks(): Promise<Array<[number, string[]]>> {
    const blocks = new Map<number, string[]>();
    const pending: string[] = [];
    for (const hash of [...this.awaited]) {
      const transaction = await transactionOf(this.chain, hash);
      const number = Number(transaction?.blockNumber ?? Infinity);
      // It was replaced, or a snapshot took it.
      if (transaction === null) this.awaited.delete(hash);
      else if (number === Infinity) pending.push(hash);
      else if (number > this.head) this.isStale = true;
      else append(blocks, number, hash);
    }
    this.pending.clear();
    for (const hash of pending) this.pending.add(hash);
    return [...blocks].sort(([a], [b]) => a - b);
  }

  private async dropWhatIsGone(): Promise<void> {
    this.mayBeRewound = false;
    this.followed.length = await countStillThere(this.chain, this.followed, await blockAt(this.chain, "latest"));
    const last = this.followed.at(-1)?.number ?? -1;
    // A snapshot also brings back the transactions that were pending in it.
    for (const hash of this.transactions.forgetAfter(last)) this.awaited.add(hash);
    this.variables.forgetAfter(last);
    this.reads.reconsider();
    await this.accounts.reload();
  }
}
