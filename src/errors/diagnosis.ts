import { targetOf } from "../mocks/blocks/mined";
import type { Provider } from "../mocks/rpc";
import { Replays } from "../replay/acts";
import type { FailedCall, MockFailure } from "../replay/failure";
import { Names } from "../replay/names";
import { implementationOf } from "../replay/proxies";
import { type ProjectPaths, projectSources, type ProjectSources } from "../sources/project-sources";
import type { DecodedError } from "./catalogue";

/** One look into a project's chain. */
export interface Investigation {
  provider: Provider;
  names: Names;
  sources: ProjectSources;
  replays(): Promise<Replays>;
  /** The call that failed, if it is about one. */
  call?: FailedCall;
}

/** All that is known of one revert from a mock. */
export interface Incident extends Investigation {
  error: DecodedError;
  failure: MockFailure;
  call: FailedCall;
}

export interface Diagnosis {
  /** The handle at fault and where it came from. */
  handle?: string;
  cause: string;
  fix: string;
  /** Where the fix belongs: `contracts/Tally.sol:12`. */
  at?: string;
}

export function investigate(project: ProjectPaths, provider: Provider): Investigation {
  const names = new Names(project, provider);
  const sources = projectSources(project);
  let replays: Promise<Replays> | undefined;
  return { provider, names, sources, replays: () => (replays ??= Replays.of(provider, sources)) };
}

/**
 * `Tally (0x5FbD…)` in full, and `Tally` for short; just the address for an account or an unknown contract.
 * A proxy has its implementation's name, as that is the source to change.
 */
export async function nameOf(
  { provider, names, call }: Investigation,
  address: string,
): Promise<{ full: string; short: string }> {
  // A contract whose constructor failed has no code to go by.
  const isBeingCreated = call !== undefined && !call.to && address === targetOf(call);
  const contract = isBeingCreated ? (await names.contractsOf(call))[0] : await names.behind(address);
  if (contract === undefined) return { full: address, short: address };
  const isProxy = (await implementationOf(provider, address)) !== address;
  return { full: `${contract.name} (${isProxy ? "behind the proxy " : ""}${address})`, short: contract.name };
}

/** How advice names an account in Solidity, where nobody should paste an address: `address(vault)` for a Vault. */
export async function expressionFor({ names }: Investigation, address: string): Promise<string> {
  const name = (await names.behind(address))?.name.replace(/^[A-Z]+?(?=[A-Z]?[^A-Z]|$)/, (head) => head.toLowerCase());
  return name === undefined ? "account" : `address(${name})`;
}
