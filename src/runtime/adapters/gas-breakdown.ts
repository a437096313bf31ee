import { readUint256 } from "../../protocol/handle";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { pluginError } from "../plugin-error";

export interface GasBreakdown {
  gasUsed: bigint;
  mockGas: bigint;
  adjustedGasUsed: bigint;
  /** How many events reported mock gas. */
  mockGasEvents: number;
}

/** `@cofhe/hardhat-plugin` subtracts what its mocks add. These are tuned to the network's gas, so there is nothing to. */
export function gasBreakdownOf(receipt: { gasUsed: bigint } | null): GasBreakdown {
  const gasUsed = isObject(receipt) ? readUint256(receipt.gasUsed) : undefined;
  if (gasUsed === undefined) throw pluginError(`${show(receipt)} is not a receipt. Pass what await tx.wait() gives.`);
  return { gasUsed, mockGas: 0n, adjustedGasUsed: gasUsed, mockGasEvents: 0 };
}
