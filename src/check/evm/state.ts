import { type Provider, quantity, rpc } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";

/** The chain as it was after one block, read as it is needed, with a replay's changes laid over it. */
export class State {
  /** By `address:slot`. */
  private readonly storage = new Map<string, bigint>();
  private readonly transient = new Map<string, bigint>();
  private readonly codes = new Map<string, string>();
  private readonly balanceChanges = new Map<string, bigint>();
  private readonly nonceChanges = new Map<string, bigint>();
  private readonly answers = new Map<string, Promise<string>>();
  private undo: Array<() => void> = [];

  constructor(
    readonly provider: Provider,
    readonly block: number,
  ) {}

  checkpoint(): number {
    return this.undo.length;
  }

  revertTo(checkpoint: number): void {
    while (this.undo.length > checkpoint) this.undo.pop()!();
  }

  /** Sets an entry of any map, until the call that is running reverts. */
  set<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): void {
    const old = map.get(key);
    this.undo.push(() => (old === undefined ? map.delete(key) : map.set(key, old)));
    map.set(key, value);
  }

  /** Adds to any list, until the call that is running reverts. */
  append<Item>(list: Item[], item: Item): void {
    this.undo.push(() => list.pop());
    list.push(item);
  }

  startTransaction(): void {
    this.transient.clear();
    this.undo = [];
  }

  async load(address: string, slot: bigint): Promise<bigint> {
    return (
      this.storage.get(`${address}:${toWord(slot)}`) ??
      BigInt(await this.ask("eth_getStorageAt", address, toWord(slot)))
    );
  }

  store(address: string, slot: bigint, word: bigint): void {
    this.set(this.storage, `${address}:${toWord(slot)}`, word);
  }

  loadTransient(address: string, slot: bigint): bigint {
    return this.transient.get(`${address}:${toWord(slot)}`) ?? 0n;
  }

  storeTransient(address: string, slot: bigint, word: bigint): void {
    this.set(this.transient, `${address}:${toWord(slot)}`, word);
  }

  async code(address: string): Promise<string> {
    return this.codes.get(address) ?? this.ask("eth_getCode", address);
  }

  setCode(address: string, code: string): void {
    this.set(this.codes, address, code);
  }

  async balance(address: string): Promise<bigint> {
    return BigInt(await this.ask("eth_getBalance", address)) + (this.balanceChanges.get(address) ?? 0n);
  }

  addBalance(address: string, amount: bigint): void {
    this.set(this.balanceChanges, address, (this.balanceChanges.get(address) ?? 0n) + amount);
  }

  async nonce(address: string): Promise<bigint> {
    return BigInt(await this.ask("eth_getTransactionCount", address)) + (this.nonceChanges.get(address) ?? 0n);
  }

  useNonce(address: string): void {
    this.set(this.nonceChanges, address, (this.nonceChanges.get(address) ?? 0n) + 1n);
  }

  /** Whether the next block really left every slot that the replay wrote as the replay did. */
  async agreesWithChain(): Promise<boolean> {
    for (const [key, word] of this.storage) {
      const actual = await rpc(this.provider, "eth_getStorageAt", ...key.split(":"), quantity(this.block + 1));
      if (BigInt(actual) !== word) return false;
    }
    return true;
  }

  private ask(method: string, ...params: string[]): Promise<string> {
    const key = method + params.join();
    if (!this.answers.has(key)) this.answers.set(key, rpc(this.provider, method, ...params, quantity(this.block)));
    return this.answers.get(key)!;
  }
}
