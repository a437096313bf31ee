import type { Provider } from "../mocks/rpc";
import type { DecodedError } from "./catalogue";
import { entryOf, type MockFailure, type Replay } from "./replay";

/** Names the user's contracts. Each answer is undefined for code that it does not know. */
export interface ContractNames {
  contractAt(address: string): Promise<string | undefined>;
  contractCreatedBy(data: string): Promise<string | undefined>;
  functionCalled(address: string, data: string): Promise<string | undefined>;
}

/** All that is known of one revert from a mock. */
export interface Incident {
  provider: Provider;
  names: ContractNames;
  error: DecodedError;
  failure: MockFailure;
  replay: Replay;
}

export interface Diagnosis {
  /** The handle at fault and where it came from. */
  handle?: string;
  cause: string;
  fix: string;
}

/** `Tally (0x5FbD…)` in full, and `Tally` for short; just the address for an account or an unknown contract. */
export async function nameOf({ names, replay }: Incident, address: string): Promise<{ full: string; short: string }> {
  // A contract whose constructor failed has no code to go by.
  const name = (await names.contractAt(address)) ?? (replay.to ? undefined : await createdName());
  return name === undefined ? { full: address, short: address } : { full: `${name} (${address})`, short: name };

  async function createdName(): Promise<string | undefined> {
    return address === entryOf(replay) ? names.contractCreatedBy(replay.data ?? "0x") : undefined;
  }
}
