import { isSameAddress, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { readUint256 } from "../../protocol/handle";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { pluginError } from "../plugin-error";

/** Of `MockGasConsumed(uint256)`, with which Fhenix's mocks report the gas that they add. These mocks never emit it. */
export const MOCK_GAS_CONSUMED_TOPIC = "0x4cfde398a33d6a7818186a1ddd0db33fc8b0925a26718c1bc129b6cb3981328b";

/** A receipt from ethers or viem. */
export interface AdjustableGasReceipt {
  gasUsed: bigint | number | string;
  logs?: ReadonlyArray<{ address: string; topics: readonly string[]; data: string }>;
}

export interface GasBreakdown {
  gasUsed: bigint;
  mockGas: bigint;
  adjustedGasUsed: bigint;
  /** How many events reported mock gas. */
  mockGasEvents: number;
}

/** These mocks are tuned to the network's gas, so only a receipt from a node with Fhenix's has anything to subtract. */
export function gasBreakdownOf(receipt: AdjustableGasReceipt | null): GasBreakdown {
  const gasUsed = isObject(receipt) ? readUint256(receipt.gasUsed) : undefined;
  if (gasUsed === undefined) throw pluginError(`${show(receipt)} is not a receipt. Pass what await tx.wait() gives.`);
  const reports = (receipt?.logs ?? []).filter(
    ({ address, topics }) => isSameAddress(address, TASK_MANAGER_ADDRESS) && topics[0] === MOCK_GAS_CONSUMED_TOPIC,
  );
  const mockGas = reports.reduce((sum, { data }) => sum + BigInt(data), 0n);
  // The reports are from before any refund, and `gasUsed` is from after it.
  const adjustedGasUsed = mockGas < gasUsed ? gasUsed - mockGas : 0n;
  return { gasUsed, mockGas, adjustedGasUsed, mockGasEvents: reports.length };
}

export function adjustedGasOf(receipt: AdjustableGasReceipt | null): bigint {
  return gasBreakdownOf(receipt).adjustedGasUsed;
}
