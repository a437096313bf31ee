import { describeWrap, mayWrap } from "../../../../circuit/wrapping";
import { ENTRIES_SLOT, TOP_BIT } from "../../../../mocks/reading/plaintexts";
import { typeOf } from "../../../../protocol/handle";
import type { Frame } from "../../../../replay/evm/frame";
import { digits, hashOfHex } from "../../../../replay/evm/hashing";
import { remembering } from "../../../../replay/evm/remembering";
import { slotKey, State } from "../../../../replay/evm/state";
import type { Operation } from "../../../../replay/recording/recording";
import { mayBeHandle, TASK_MANAGER } from "../../../../replay/recording/task-manager";
import type { LoggedBlock } from "../../../model/test-end";
import type { Tracer } from "./tracer";

const MOST_REMEMBERED = 16_384;

/** The state of a world. The search asks it for the value of a handle after every call, so that takes no waiting. */
export abstract class WorldState extends State {
  /** Has the values at hand of all handles that a transaction met. */
  abstract learn(trace: Tracer): Promise<void> | void;

  /** Told of each call of a mock before it runs. */
  abstract watchMock(frame: Frame): void;

  isHandle(word: bigint): boolean {
    return mayBeHandle(word) && this.plaintextOf(word) !== undefined;
  }

  /** The value behind a handle, if it is one. */
  plaintextOf(handle: bigint): bigint | undefined {
    const [first, second] = plaintextSlots(handle);
    const flipped = this.peek(first) ?? 0n;
    return flipped !== 0n || this.peek(second) ? flipped ^ TOP_BIT : undefined;
  }

  /** The same for a handle that no transaction has met yet. */
  async loadPlaintext(handle: bigint): Promise<bigint | undefined> {
    const [first, second] = plaintextSlots(handle);
    if ((await this.load(first)) === 0n) await this.load(second);
    return this.plaintextOf(handle);
  }

  wraps({ name, handle, operands }: Omit<Operation, "place">): boolean {
    if (!mayWrap(name)) return false;
    const values = operands.map((operand) => this.plaintextOf(operand));
    return describeWrap(name, values, typeOf(handle)) !== undefined;
  }

  /** For an input that a made-up call brings. */
  setPlaintext(handle: bigint, value: bigint): void {
    const [first, second] = plaintextSlots(handle);
    this.store(first, value ^ TOP_BIT);
    if (value === TOP_BIT) this.store(second, 1n);
  }

  /** Takes over what a block's transactions found on the chain, which a test may have set without a transaction. */
  async adopt({
    codes,
    storage,
    balances,
    nonces,
  }: Pick<LoggedBlock, "codes" | "storage"> & Partial<LoggedBlock>): Promise<void> {
    for (const [address, { hex }] of codes) if ((await this.code(address)) !== hex) this.adoptCode(address, hex);
    for (const [key, word] of storage) if (this.peek(key) !== word) this.store(key, word);
    for (const [address, balance] of balances ?? []) this.addBalance(address, balance - (await this.balance(address)));
    for (const [address, nonce] of nonces ?? []) this.addNonce(address, nonce - (await this.nonce(address)));
  }

  protected adoptCode(address: string, hex: string): void {
    this.setCode(address, hex);
  }
}

/** By `slotKey`. The search asks about the same few handles after every call. */
export const plaintextSlots = remembering(MOST_REMEMBERED, (handle: bigint): string[] => {
  const slot = hashOfHex(digits(handle) + ENTRIES_SLOT.slice(2));
  return [slot, slot + 1n].map((each) => slotKey(TASK_MANAGER, each));
});
