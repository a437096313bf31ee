import { Network } from "ethers";
import { defaultGenesis } from "../../check/engines/calls/starting-points";
import type { Genesis } from "../../check/model/test-end";
import type { Block } from "../../mocks/blocks/mined";
import { quantity } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import type { ForgeConfig } from "../forge";

// The chain on which forge starts each test contract.

const MOST_GAS = 2n ** 64n - 1n;

export function genesisOf(config: ForgeConfig, accounts: string[]): Genesis {
  const plain = defaultGenesis();
  const features = { osaka: !/^(cancun|prague)$/.test(config.evm_version), unlimitedCode: true };
  return { ...plain, chainId: chainIdOf(config) ?? plain.chainId, features, accounts };
}

export function firstBlockOf(config: ForgeConfig): Block {
  const { block_number, block_timestamp, block_gas_limit, gas_limit, block_base_fee_per_gas } = config;
  const numbers = [block_number, block_timestamp, block_gas_limit ?? gas_limit, block_base_fee_per_gas];
  const [number, timestamp, gasLimit, baseFeePerGas] = numbers.map((each) =>
    quantity(each === "max" ? MOST_GAS : BigInt(each)),
  );
  const { block_coinbase: miner, block_prevrandao: mixHash } = config;
  const blank = { hash: toWord(0n), stateRoot: toWord(0n), gasUsed: "0x0", transactions: [] };
  const requestsHash = config.evm_version === "cancun" ? undefined : toWord(0n);
  return { ...blank, number, timestamp, gasLimit, baseFeePerGas, miner, mixHash, requestsHash };
}

/** Forge gives the name of a chain that it knows. With one that ethers does not, a test that signs goes differently. */
function chainIdOf({ chain_id: id }: ForgeConfig): bigint | undefined {
  try {
    return id === null ? undefined : Network.from(id).chainId;
  } catch {
    return undefined;
  }
}
