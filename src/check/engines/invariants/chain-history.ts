import { type Block, receiptOf, targetOf, type Transaction } from "../../../mocks/blocks/mined";
import type { ChainIndex } from "../../../mocks/events/chain-index";
import type { Provider } from "../../../mocks/rpc";
import { append } from "../../../protocol/lists";
import { BlockReplay } from "../../../replay/evm/block-replay";
import type { Chain } from "../../../replay/evm/chain";
import { type Machine, toAddress } from "../../../replay/evm/machine";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { mayBePrecompile } from "../../../replay/evm/precompiles";
import { selectorIn } from "../../../sources/function-name";
import { looksLikeAddress } from "../../../sources/storage/slot-path";
import { quota } from "../../model/quota";
import { MOCK_PLACES } from "../calls/block-log";
import { INVARIANTS } from "../calls/search/weights";
import type { Branches } from "../calls/world/branches";
import { Tracer } from "../calls/world/tracer";

/** A transaction of the chain, with the addresses that it shows without being run. */
export interface Mined {
  transaction: Transaction;
  block: Block;
  sender: string;
  /** The contract that it calls or creates. */
  target: string;
  named: string[];
}

/** Each word of some data that may be an address. The words end where the data does, after a selector or after code. */
export function addressesAmong(data: string): string[] {
  const words = data.slice(2 + ((data.length - 2) % 64)).match(/.{64}/g) ?? [];
  return words
    .map((word) => BigInt(`0x${word}`))
    .filter(looksLikeAddress)
    .map(toAddress);
}

/** Oldest first, and none from before a fork. What clients send to the mocks is left out. */
export async function minedOn(provider: Provider, index: ChainIndex): Promise<Mined[]> {
  const blocks: Block[] = [];
  for await (const block of index.busyBlocks(provider)) blocks.unshift(block);
  return minedIn(blocks);
}

export function minedIn(blocks: Block[]): Mined[] {
  return blocks
    .flatMap((block) =>
      block.transactions.map((transaction) => ({
        transaction,
        block,
        sender: transaction.from.toLowerCase(),
        target: targetOf(transaction).toLowerCase(),
        named: addressesAmong(transaction.input),
      })),
    )
    .filter(({ target }) => !MOCK_PLACES.has(target) && !mayBePrecompile(target));
}

/**
 * The contracts that have met one of these in a transaction, or have met such a contract, and those transactions.
 * A chain also holds all that earlier tests have deployed, which has nothing to do with them.
 */
export function linkedTo(
  first: string[],
  all: Mined[],
  contracts: Set<string>,
): { linked: Set<string>; mined: Mined[] } {
  const meetings = new Map<string, Mined[]>();
  const contractsIn = ({ target, named }: Mined): string[] => [target, ...named].filter((each) => contracts.has(each));
  for (const each of all) for (const address of contractsIn(each)) append(meetings, address, each);
  const linked = new Set(first);
  for (const address of linked)
    for (const other of (meetings.get(address) ?? []).flatMap(contractsIn)) linked.add(other);
  return { linked, mined: all.filter((each) => contractsIn(each).some((address) => linked.has(address))) };
}

/** The transactions that the search learns from: each deployment, and the latest calls of each function. */
export function examplesAmong(mined: Mined[]): Mined[] {
  const admits = quota();
  const kindOf = ({ transaction, target }: Mined): string => `${target} ${selectorIn(transaction)}`;
  const [firsts, others] = [1, INVARIANTS.examplesOfAFunction].map((most) =>
    mined.toReversed().filter((each) => admits(`${most} ${kindOf(each)}`, most)),
  );
  const chosen = new Set([...new Set([...firsts, ...others])].slice(0, INVARIANTS.examples));
  return mined.filter((each) => chosen.has(each));
}

/** Runs a transaction again where it was mined. Gives nothing if it reverted, or cannot be run. */
export async function traceOf(
  { transaction, block }: Mined,
  chain: Chain,
  branches: Branches,
): Promise<Tracer | undefined> {
  const replay = new BlockReplay(chain, block);
  const run = async <Watching extends Tracer | undefined>(each: Transaction, observe: (machine: Machine) => Watching) =>
    replay.run(each, await receiptOf(chain.provider, each.hash), observe);
  try {
    for (const earlier of block.transactions.slice(0, block.transactions.indexOf(transaction)))
      await run(earlier, () => undefined);
    return await run(transaction, (machine) => new Tracer(machine, branches));
  } catch (error) {
    // It is only an example the less. The state is read from the chain, whatever has led to it.
    if (error instanceof NotReplayed) return undefined;
    throw error;
  }
}
