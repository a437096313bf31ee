import type { Provider } from "../mocks/rpc";
import type { Act } from "../sources/act";
import type { DecodedError } from "./catalogue";
import { implementationOf } from "./proxies";
import { entryOf, type MockFailure, type Replay } from "./replay";

export type { Act };

/** Names the user's contracts. Each answer is undefined for code that it does not know. */
export interface ContractNames {
  contractAt(address: string): Promise<string | undefined>;
  contractCreatedBy(data: string): Promise<string | undefined>;
  functionCalled(address: string, data: string): Promise<string | undefined>;
  /** What a mined transaction did with handles, in order. Empty if that cannot be told. */
  actsOf(transactionHash: string): Promise<Act[]>;
}

export interface Inquiry {
  provider: Provider;
  names: ContractNames;
  /** The call that failed, if the inquiry is about one. */
  replay?: Replay;
}

/** All that is known of one revert from a mock. */
export interface Incident extends Inquiry {
  error: DecodedError;
  failure: MockFailure;
  replay: Replay;
}

export interface Diagnosis {
  /** The handle at fault and where it came from. */
  handle?: string;
  cause: string;
  fix: string;
  /** Where the fix belongs: `contracts/Tally.sol:12`. */
  at?: string;
}

/**
 * `Tally (0x5FbD…)` in full, and `Tally` for short; just the address for an account or an unknown contract.
 * A proxy has its implementation's name, as that is the source to change.
 */
export async function nameOf(
  { provider, names, replay }: Inquiry,
  address: string,
): Promise<{ full: string; short: string }> {
  const code = await implementationOf(provider, address);
  // A contract whose constructor failed has no code to go by.
  const isBeingCreated = replay !== undefined && !replay.to && address === entryOf(replay);
  const name =
    (await names.contractAt(code)) ?? (isBeingCreated ? await names.contractCreatedBy(replay.data ?? "0x") : undefined);
  if (name === undefined) return { full: address, short: address };
  return { full: `${name} (${code === address ? "" : "behind the proxy "}${address})`, short: name };
}
