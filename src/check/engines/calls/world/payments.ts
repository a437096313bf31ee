import { id } from "ethers";
import { type Payment, toAddress } from "../../../../replay/evm/machine";
import { usesFhe } from "../reach";
import type { Contracts } from "./contracts";
import type { Tracer } from "./tracer";

/** Of ether, or of a token that is not encrypted. */
export interface Transfer extends Payment {
  /** The token's address, or `ETHER`. */
  asset: string;
}

export const ETHER = "ether";
const TRANSFER = id("Transfer(address,address,uint256)");

/** A confidential token may emit the same event, with a number that is no amount. */
export function transfersIn({ machine: { payments, logs } }: Tracer, contracts: Contracts): Transfer[] {
  const tokens = logs.flatMap(({ address, topics, data }) => {
    const token = topics[0] === TRANSFER && topics.length === 3 && data.length === 66 ? address : undefined;
    const contract = token && contracts.at(token);
    if (token === undefined || (contract && usesFhe(contract))) return [];
    return { asset: token, from: toAddress(BigInt(topics[1])), to: toAddress(BigInt(topics[2])), amount: BigInt(data) };
  });
  return [...payments.map((payment) => ({ ...payment, asset: ETHER })), ...tokens].filter(({ amount }) => amount > 0n);
}

/** What some accounts have got of an asset, less what they have paid. */
export function netOf(transfers: Transfer[], asset: string, accounts: string[]): bigint {
  const signOf = ({ from, to }: Transfer): bigint => BigInt(accounts.includes(to)) - BigInt(accounts.includes(from));
  return transfers.reduce((sum, each) => (each.asset === asset ? sum + signOf(each) * each.amount : sum), 0n);
}
