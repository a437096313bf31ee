import type { Transaction } from "../../mocks/blocks/mined";
import { shortAddress } from "../../protocol/short-address";
import type { State } from "../../replay/evm/state";
import type { Place } from "../../replay/recording/recording";
import type { ProjectSources } from "../../sources/project-sources";
import { accountText } from "./actors";

export type NameOf = (address: string) => Promise<string>;

/** Names the accounts of one transaction: a contract by its code, and a proxy by the code that it ran. */
export function accountNames({ from }: Transaction, places: Place[], state: State, sources: ProjectSources): NameOf {
  const ran = new Map([[from.toLowerCase(), "the sender"]]);
  for (const place of places) {
    let at: Place | undefined = place;
    while (at?.code?.contract.isLibrary) at = at.delegator;
    if (at?.code !== undefined && !ran.has(at.address)) ran.set(at.address, at.code.contract.name);
  }
  return async (address) => {
    const code = ran.has(address) ? "0x" : await state.code(address);
    const name = ran.get(address) ?? (code === "0x" ? undefined : sources.recognise(code)?.contract.name);
    if (name === undefined) return accountText(address);
    const isShared = [...ran].some(([other, otherName]) => otherName === name && other !== address);
    return isShared ? `${name} ${shortAddress(address)}` : name;
  };
}
