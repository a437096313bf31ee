import type { Network } from "../host";
import type { Request } from "./request";

/** Hardhat cannot be asked whether it mines at intervals, so this follows the config and the requests that set it. */
export class IntervalMining {
  private milliseconds?: number;

  constructor(private readonly network: Network) {}

  /** Call it with each request that has succeeded. */
  follow({ method, params }: Request): void {
    if (method === "evm_setIntervalMining") this.milliseconds = Math.max(...(params as number[]).flat());
  }

  /** The longest time between blocks, as Anvil gives it. */
  get seconds(): number | null {
    return (this.milliseconds ?? this.network.miningInterval ?? 0) / 1000 || null;
  }
}
