import { describeWrap, mayWrap } from "../../../../circuit/wrapping";
import { ENTRIES_SLOT, TOP_BIT } from "../../../../mocks/reading/plaintexts";
import { typeOf } from "../../../../protocol/handle";
import { shortAddress } from "../../../../protocol/short-address";
import { digits, hashOfHex } from "../../../../replay/evm/hashing";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import { remembering } from "../../../../replay/evm/remembering";
import { slotKey, State } from "../../../../replay/evm/state";
import type { Operation } from "../../../../replay/recording/recording";
import { mayBeHandle, TASK_MANAGER } from "../../../../replay/recording/task-manager";
import type { LoggedBlock } from "../../../model/test-end";
import { MOCK_PLACES } from "../block-log";
import { NO_PROVIDER } from "./offline-chain";

const MOST_REMEMBERED = 16_384;

/** A state with no chain behind it. What it has not been told of is empty. */
export class OfflineState extends State {
  /** @param foreign The contracts that no test was seen to deploy, of whose storage only a part is known. */
  constructor(private readonly foreign = new Set<string>()) {
    super(NO_PROVIDER, 0);
  }

  /** Takes over what a block's transactions found on the chain, which a test may have set without a transaction. */
  async adopt({
    codes,
    storage,
    balances,
    nonces,
  }: Pick<LoggedBlock, "codes" | "storage"> & Partial<LoggedBlock>): Promise<void> {
    for (const [address, { hex }] of codes) {
      if ((await this.code(address)) === hex) continue;
      this.setCode(address, hex);
      if (!MOCK_PLACES.has(address)) this.journal.add(this.foreign, address);
    }
    for (const [key, word] of storage) if (this.peek(key) !== word) this.store(key, word);
    for (const [address, balance] of balances ?? []) this.addBalance(address, balance - (await this.balance(address)));
    for (const [address, nonce] of nonces ?? []) this.addNonce(address, nonce - (await this.nonce(address)));
  }

  override peek(key: string): bigint | undefined {
    return super.peek(key) ?? (this.foreign.size > 0 && this.foreign.has(key.slice(0, 42)) ? undefined : 0n);
  }

  isHandle(word: bigint): boolean {
    return mayBeHandle(word) && this.plaintextOf(word) !== undefined;
  }

  /** The value behind a handle, if it is one. */
  plaintextOf(handle: bigint): bigint | undefined {
    const [first, second] = plaintextSlots(handle);
    const flipped = this.peek(first)!;
    return flipped !== 0n || this.peek(second) !== 0n ? flipped ^ TOP_BIT : undefined;
  }

  wraps({ name, handle, operands }: Omit<Operation, "place">): boolean {
    if (!mayWrap(name)) return false;
    const values = operands.map((operand) => this.plaintextOf(operand));
    return describeWrap(name, values, typeOf(handle)) !== undefined;
  }

  setPlaintext(handle: bigint, value: bigint): void {
    const [first, second] = plaintextSlots(handle);
    this.store(first, value ^ TOP_BIT);
    if (value === TOP_BIT) this.store(second, 1n);
  }

  protected override unchanged(): State {
    return new OfflineState(this.foreign);
  }

  protected override async ask<Answer>(
    _: unknown,
    parse: (text: string) => Answer,
    method: string,
    key: string,
  ): Promise<Answer> {
    if (method !== "eth_getStorageAt") return parse(method === "eth_getCode" ? "0x" : "0");
    throw new NotReplayed(
      `it reads storage of ${shortAddress(key.slice(0, 42))}, which no test deployed or read there`,
    );
  }
}

/** By `slotKey`. The search asks about the same few handles after every call. */
const plaintextSlots = remembering(MOST_REMEMBERED, (handle: bigint): string[] => {
  const slot = hashOfHex(digits(handle) + ENTRIES_SLOT.slice(2));
  return [slot, slot + 1n].map((each) => slotKey(TASK_MANAGER, each));
});
