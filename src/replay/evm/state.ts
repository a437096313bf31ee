import { type Provider, quantity, rpc } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { Journal } from "./journal";

export function slotKey(address: string, slot: bigint): string {
  return `${address}:${toWord(slot)}`;
}

/** What the chain has answered, by `slotKey` or by address. */
export class Reads {
  readonly storage = new Map<string, bigint>();
  readonly codes = new Map<string, string>();
  readonly balances = new Map<string, bigint>();
  readonly nonces = new Map<string, bigint>();
}

/** The chain as it was after one block, read as it is needed, with the changes of replays laid over it. */
export class State {
  readonly journal = new Journal();
  /** By `slotKey`. */
  protected storage = new Map<string, bigint>();
  private codes = new Map<string, string>();
  private balanceChanges = new Map<string, bigint>();
  private nonceChanges = new Map<string, bigint>();
  /** Slots that no replay wrote, and that must be as they were all the same. */
  private readonly reliedOn = new Map<string, bigint>();

  constructor(
    readonly provider: Provider,
    /** Its number, or a tag as a request has it. */
    private readonly block: unknown,
    readonly reads = new Reads(),
  ) {}

  /** A copy, to try something on. */
  fork(): State {
    const copy = this.unchanged();
    copy.storage = new Map(this.storage);
    copy.codes = new Map(this.codes);
    copy.balanceChanges = new Map(this.balanceChanges);
    copy.nonceChanges = new Map(this.nonceChanges);
    return copy;
  }

  /** Makes the same changes in another state. */
  applyTo(other: State): void {
    for (const [key, word] of this.storage) other.store(key, word);
    for (const [address, code] of this.codes) other.setCode(address, code);
    for (const [address, amount] of this.balanceChanges) other.addBalance(address, amount);
    for (const [address, amount] of this.nonceChanges) other.addNonce(address, amount);
  }

  async load(key: string): Promise<bigint> {
    return this.peek(key) ?? this.ask(this.reads.storage, BigInt, "eth_getStorageAt", key);
  }

  /** A slot's word, if that takes no request. Waiting for one that is at hand costs as much as ten instructions. */
  peek(key: string): bigint | undefined {
    return this.storage.get(key) ?? this.reads.storage.get(key);
  }

  store(key: string, word: bigint): void {
    this.journal.set(this.storage, key, word);
  }

  /** Has `differenceFromChain` look at a slot that was only read. */
  relyOn(key: string, word: bigint): void {
    this.reliedOn.set(key, word);
  }

  async code(address: string): Promise<string> {
    return this.peekCode(address) ?? this.ask(this.reads.codes, String, "eth_getCode", address);
  }

  peekCode(address: string): string | undefined {
    return this.codes.get(address) ?? this.reads.codes.get(address);
  }

  setCode(address: string, code: string): void {
    this.journal.set(this.codes, address, code);
  }

  async balance(address: string): Promise<bigint> {
    const before = await this.ask(this.reads.balances, BigInt, "eth_getBalance", address);
    return before + this.changeOfBalance(address);
  }

  addBalance(address: string, amount: bigint): void {
    this.journal.set(this.balanceChanges, address, this.changeOfBalance(address) + amount);
  }

  async nonce(address: string): Promise<bigint> {
    const before = await this.ask(this.reads.nonces, BigInt, "eth_getTransactionCount", address);
    return before + this.changeOfNonce(address);
  }

  addNonce(address: string, amount = 1n): void {
    this.journal.set(this.nonceChanges, address, this.changeOfNonce(address) + amount);
  }

  async isEmpty(address: string): Promise<boolean> {
    if ((await this.code(address)) !== "0x") return false;
    return (await this.nonce(address)) === 0n && (await this.balance(address)) === 0n;
  }

  /** For an account that a replay has made, so that all of its storage is here. */
  async remove(address: string): Promise<void> {
    for (const key of this.storage.keys()) if (key.startsWith(address)) this.store(key, 0n);
    this.setCode(address, "0x");
    this.addNonce(address, -(await this.nonce(address)));
    this.addBalance(address, -(await this.balance(address)));
  }

  /**
   * What the next block really left otherwise than the replays did, if anything.
   * @param feeAccounts Those that pay or get fees, which a rollup counts in its own way.
   */
  async differenceFromChain(feeAccounts: string[]): Promise<string | undefined> {
    const actual = (method: string, ...params: string[]): Promise<string> =>
      rpc(this.provider, method, ...params, quantity(Number(this.block) + 1));
    // One at a time: Hardhat starts a thread for each request that overlaps another, and every later transaction then
    // runs on a different one, with memory of its own.
    for (const [key, word] of new Map([...this.reliedOn, ...this.storage]))
      if (BigInt(await actual("eth_getStorageAt", ...key.split(":"))) !== word) return "other storage or grants";
    for (const [address, code] of this.codes) if ((await actual("eth_getCode", address)) !== code) return "other code";
    for (const address of [...this.balanceChanges.keys()].filter((each) => !feeAccounts.includes(each))) {
      if (BigInt(await actual("eth_getBalance", address)) !== (await this.balance(address))) return "other balances";
    }
    return undefined;
  }

  protected changeOfBalance(address: string): bigint {
    return this.balanceChanges.get(address) ?? 0n;
  }

  protected changeOfNonce(address: string): bigint {
    return this.nonceChanges.get(address) ?? 0n;
  }

  /** The same chain, without the changes. */
  protected unchanged(): State {
    return new State(this.provider, this.block, this.reads);
  }

  protected async ask<Answer>(
    known: Map<string, Answer>,
    parse: (text: string) => Answer,
    method: string,
    key: string,
  ): Promise<Answer> {
    const block = typeof this.block === "number" ? quantity(this.block) : this.block;
    if (!known.has(key)) known.set(key, parse(await rpc(this.provider, method, ...key.split(":"), block)));
    return known.get(key)!;
  }
}
