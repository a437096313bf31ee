import { targetOf, type Transaction } from "../mocks/blocks/mined";
import type { Act } from "../replay/acts";
import { functionName, selectorIn } from "../sources/function-name";
import { type Investigation, nameOf } from "./diagnosis";

/** How an earlier transaction made a handle. */
export interface Making {
  operation: string;
  transaction: Transaction;
  /** What it did with the handle. Empty if it cannot be replayed. */
  acts: Act[];
  /** The contract that called for the operation. It too takes a replay. */
  maker?: string;
}

export interface Whereabouts {
  /** `Tally.increment`, or as much of that as is known. */
  name: string;
  /** `contracts/Tally.sol:12` */
  at?: string;
  /** The function that has that line, if the one in `name` only led to it. */
  helper?: string;
}

// Equal operations give equal handles, so many transactions may have made one.
const MOST_MAKINGS = 8;
const RECENT_BLOCKS = 256;

/** Newest first. */
export async function* makingsOf({ provider, replays: open }: Investigation, handle: bigint): AsyncGenerator<Making> {
  const replays = await open();
  const making = async (operation: string, transaction: Transaction): Promise<Making> => {
    const acts = await replays.actsOn(handle, transaction);
    return { operation, transaction, acts, maker: acts.find(({ kind }) => kind === "made" || kind === "input")?.by };
  };
  const tasks = new Map(replays.index.makingsOf(handle).map((task) => [task.transactionHash, task]));
  for (const [hash, { name, block }] of [...tasks].slice(-MOST_MAKINGS).reverse()) {
    const { transactions } = await replays.index.blockAt(provider, block);
    yield making(
      name,
      transactions.find((each) => each.hash === hash)!,
    );
  }
  if (tasks.size > 0) return;
  // An input may leave no event.
  for await (const { acts } of replays.newestFirst(new Set(), RECENT_BLOCKS)) {
    const input = acts.findLast((act) => act.handle === handle && act.kind === "input");
    if (input !== undefined) return yield making("input", input.transaction);
  }
}

/** What has been done with a handle since it was first made. */
export interface HandleHistory {
  /** Newest first. */
  acts: Act[];
  /** What was not searched, as a sentence. */
  gap?: string;
}

/** A copy and a grant leave no event, so each block since the first making is replayed. */
export async function historyOf(look: Investigation, handle: bigint): Promise<HandleHistory> {
  const replays = await look.replays();
  const madeIn = [...new Set(replays.index.makingsOf(handle).map(({ block }) => block))];
  const acts: Act[] = [];
  let gap: string | undefined;
  const search = async (number: number): Promise<void> => {
    const block = await replays.inBlock(number);
    acts.push(...block.acts.filter((act) => act.handle === handle).reverse());
    if (block.unseen.length > 0) gap ??= `A transaction in block ${number} could not be replayed`;
  };

  let count = 0;
  for await (const block of replays.index.busyBlocks(look.provider)) {
    const number = Number(block.number);
    if (count++ === RECENT_BLOCKS) {
      gap = `Only the last ${RECENT_BLOCKS} blocks with transactions were searched for copies and grants`;
      const earlier = madeIn.filter((each) => each <= number).slice(-MOST_MAKINGS);
      for (const each of earlier.reverse()) await search(each);
      break;
    }
    await search(number);
    if (madeIn.length > 0 ? number <= madeIn[0] : acts.some(({ kind }) => kind === "input")) break;
  }
  return { acts, gap };
}

/** Newest first. */
export async function* recentTransactions({ provider, replays }: Investigation): AsyncGenerator<Transaction> {
  for await (const block of (await replays()).index.busyBlocks(provider, RECENT_BLOCKS))
    yield* block.transactions.toReversed();
}

/** Where a contract dealt with a handle in a transaction: where it stored it, or else made it, or else granted it. */
export async function placeOf(
  investigation: Investigation,
  { transaction, acts }: Pick<Making, "transaction" | "acts">,
  contract: string,
  order: Array<Act["kind"]> = ["stored", "made", "input", "lasting"],
): Promise<Whereabouts> {
  const location = order
    .map((kind) => acts.find((act) => act.kind === kind && act.by === contract)?.location)
    .find(Boolean);
  const at = location && `${location.file}:${location.line}`;

  const { short } = await nameOf(investigation, contract);
  if (targetOf(transaction) === contract) {
    const helperOf = (entry: string): string | undefined =>
      location?.function === entry ? undefined : location?.function || undefined;
    if (!transaction.to) return { name: `the constructor of ${short}`, at, helper: helperOf("constructor") };
    const called = await investigation.names.behind(contract);
    const entry = called?.signatures.get(selectorIn(transaction))?.split("(")[0];
    if (entry !== undefined) return { name: functionName(transaction, [called]), at, helper: helperOf(entry) };
  }
  // Another contract called it, or it stands behind a proxy of no standard kind.
  if (!location?.contract) return { name: short, at };
  return { name: location.function ? `${location.contract}.${location.function}` : location.contract, at };
}

export function placeOfAct(investigation: Investigation, act: Act): Promise<Whereabouts> {
  return placeOf(investigation, { transaction: act.transaction, acts: [act] }, act.by);
}

export function placeText({ name, at }: Whereabouts): string {
  return at === undefined ? name : `${name} (${at})`;
}
