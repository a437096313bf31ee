import { getAddress } from "ethers";
import type { ProjectSources } from "../sources/project-sources";
import type { MinedTransaction } from "./evm/block-replay";
import type { State } from "./evm/state";
import { placesIn, type Recording } from "./recording/recording";

export interface AccountNames {
  /** Every account that the transaction involved. */
  addresses: string[];
  nameOf(address: string): string;
}

export function shortAddress(address: string): string {
  const text = getAddress(address);
  return `${text.slice(0, 6)}…${text.slice(-4)}`;
}

/** Names contracts by their code, and a proxy by the code that it ran. */
export async function accountNames(
  { from }: MinedTransaction,
  recording: Recording,
  state: State,
  sources: ProjectSources,
): Promise<AccountNames> {
  const names = new Map([[from.toLowerCase(), "the sender"]]);
  for (const place of placesIn(recording)) {
    let name: string | undefined;
    // Outwards, past any library, to the first contract.
    for (let at: typeof place | undefined = place; at !== undefined && name === undefined; at = at.delegator) {
      if (at.code?.contract.isLibrary === false) name = at.code.contract.name;
    }
    if (name !== undefined && !names.has(place.address)) names.set(place.address, name);
  }
  const others = [
    ...placesIn(recording).map(({ address }) => address),
    ...recording.grants.flatMap(({ account }) => account ?? []),
    ...recording.foreignUses.map(({ supplier }) => supplier.party),
  ];
  for (const address of others) {
    if (names.has(address)) continue;
    const code = await state.code(address);
    names.set(address, (code === "0x" ? undefined : sources.recognise(code)?.contract.name) ?? shortAddress(address));
  }

  const all = [...names.values()];
  const isShared = (name: string): boolean => all.indexOf(name) !== all.lastIndexOf(name);
  const nameOf = (address: string): string => {
    const name = names.get(address)!;
    return isShared(name) ? `${name} ${shortAddress(address)}` : name;
  };
  return { addresses: [...names.keys()], nameOf };
}
