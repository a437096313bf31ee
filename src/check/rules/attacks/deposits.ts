import { shortAddress } from "../../../protocol/short-address";
import { isAbout } from "../../engines/calls/world/owners";
import { ETHER, netOf, transfersIn } from "../../engines/calls/world/payments";
import type { Author } from "../../engines/calls/world/provenance";
import { tokenBalanceOf } from "../../engines/calls/world/tokens";
import type { SlotChange } from "../../engines/calls/world/tracer";
import type { World } from "../../engines/calls/world/world";
import { isStrangers } from "../../facts/actors";
import { etherText } from "../../model/words";

/** What accounts have paid to a contract and have not got back, and the calls by which they paid. */
export interface Deposits {
  owed: bigint;
  sources: Author[];
}

/** A payment is a deposit if the same call stores something for its sender. Any other only funds the contract. */
export function depositsOf(
  asset: string,
  contract: string,
  { transactions, contracts, owners, provenance }: World,
): Deposits {
  const deposits: Deposits = { owed: 0n, sources: [] };
  for (const { transaction, trace } of transactions) {
    const from = transaction.from.toLowerCase();
    const net = isStrangers(from) || !transaction.to ? 0n : netOf(transfersIn(trace, contracts), asset, [contract]);
    const isFor = (write: SlotChange): boolean =>
      write.address !== asset && (isAbout(from, write, trace) || owners.at(write.key)?.owners.includes(from) === true);
    const credited = net > 0n ? [...trace.writes.values()].filter(isFor) : [];
    if (net < 0n || credited.length > 0) deposits.owed += net;
    if (deposits.owed < 0n) deposits.owed = 0n;
    deposits.sources.push(
      ...credited.flatMap(({ key }) => provenance.firstAuthors.get(key) ?? provenance.authors.get(key)!),
    );
  }
  return deposits;
}

export function holdingsOf(asset: string, contract: string, world: World): Promise<bigint> {
  return asset === ETHER ? world.state.balance(contract) : tokenBalanceOf(contract, asset, world.machine());
}

export function amountText(amount: bigint, asset: string, { contracts }: World): string {
  return asset === ETHER ? etherText(amount) : `${amount} of ${contracts.at(asset)?.name ?? shortAddress(asset)}`;
}
