import type { ChainIndex } from "../../../../mocks/events/chain-index";
import type { Provider } from "../../../../mocks/rpc";
import { isTriviallyEncrypted } from "../../../../protocol/handle";
import type { Frame } from "../../../../replay/evm/frame";
import { slotKey } from "../../../../replay/evm/state";
import { mayBeHandle, TASK_MANAGER } from "../../../../replay/recording/task-manager";
import type { Tracer } from "./tracer";
import { WorldState } from "./world-state";

/** The most slots that the task manager keeps for one key of a mapping. */
const ENTRY_SLOTS = 2n;

/**
 * The state of a running chain, read as it is needed. Each FHE operation touches slots under a handle that the chain has
 * never seen. Asking for those would take most of the time, above all on a fork, so they are known to be empty.
 */
export class LiveState extends WorldState {
  /** Handles that are not on the chain, and the slots that the task manager has under them. */
  private readonly unseen = new Set<bigint>();

  constructor(
    provider: Provider,
    block: number,
    private readonly index: ChainIndex,
  ) {
    super(provider, block);
  }

  async learn({ loads, writes, operations, grants, decrypted, refused }: Tracer): Promise<void> {
    const words = [...loads, ...writes.values()].map(({ word }) => word);
    // A test's transaction may have been followed by others.
    for (const { key, before } of writes.values()) words.push(before, await this.load(key));
    for (const { handle, operands } of operations) words.push(handle, ...operands);
    words.push(...decrypted, ...[...grants, ...refused].map(({ handle }) => handle));
    for (const word of new Set(words)) if (mayBeHandle(word) && !this.isHandle(word)) await this.loadPlaintext(word);
  }

  watchMock(frame: Frame): void {
    const { unseen } = this;
    // A result's handle is a hash, with its type in the place of the last two bytes.
    const computed = new Set<bigint>();
    frame.onHash = (hash, data) => {
      computed.add(hash >> 16n);
      if (data.length !== 64 || unseen.has(hash)) return;
      const key = data.word(0);
      if (computed.has(key >> 16n) && this.isNewResult(key)) unseen.add(key);
      if (!unseen.has(key) && !unseen.has(data.word(32))) return;
      unseen.add(hash);
      for (let slot = hash; slot < hash + ENTRY_SLOTS; slot++) this.expectEmpty(slotKey(TASK_MANAGER, slot));
    };
  }

  override setPlaintext(handle: bigint, value: bigint): void {
    this.unseen.add(handle);
    super.setPlaintext(handle, value);
  }

  /** A constant from before a fork may have been given its value with no transaction. */
  private isNewResult(word: bigint): boolean {
    return (
      mayBeHandle(word) &&
      this.index.makingsOf(word).length === 0 &&
      !(this.index.forkBlock !== undefined && isTriviallyEncrypted(word))
    );
  }

  private expectEmpty(key: string): void {
    if (!this.reads.storage.has(key)) this.reads.storage.set(key, 0n);
  }
}
