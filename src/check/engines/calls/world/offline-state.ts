import { shortAddress } from "../../../../protocol/short-address";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import type { State } from "../../../../replay/evm/state";
import { MOCK_PLACES } from "../block-log";
import { NO_PROVIDER } from "./offline-chain";
import { WorldState } from "./world-state";

/** A state with no chain behind it. What it has not been told of is empty. */
export class OfflineState extends WorldState {
  /** @param foreign The contracts that no test was seen to deploy, of whose storage only a part is known. */
  constructor(private readonly foreign = new Set<string>()) {
    super(NO_PROVIDER, 0);
  }

  // It has all values at hand, and no chain to spare a request.
  learn(): void {}
  watchMock(): void {}

  override peek(key: string): bigint | undefined {
    return super.peek(key) ?? (this.foreign.size > 0 && this.foreign.has(key.slice(0, 42)) ? undefined : 0n);
  }

  protected override adoptCode(address: string, hex: string): void {
    super.adoptCode(address, hex);
    if (!MOCK_PLACES.has(address)) this.journal.add(this.foreign, address);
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
