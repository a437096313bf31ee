import type { Step } from "../circuit/circuit";
import { computationOf } from "../circuit/operations";
import type { Transaction } from "../mocks/blocks/mined";
import { callMock } from "../mocks/calls";
import type { ChainIndex } from "../mocks/events/chain-index";
import { getPlaintext } from "../mocks/reading/plaintexts";
import { resultTimeOf } from "../mocks/reading/results";
import { type Provider, rpc } from "../mocks/rpc";
import { readSlot } from "../mocks/storage";
import { CofheError } from "../protocol/cofhe-error";
import { abbreviate, isTriviallyEncrypted, typeOf } from "../protocol/handle";
import { originOf } from "../protocol/input-handle";
import { type Act, type BlockActs, Replays } from "./acts";
import { Journal } from "./evm/journal";
import { History, type Link } from "./history";
import { type Senders, sendersOf } from "./senders";

/** One handle of a history. It `isFree` if neither an operation nor a constant decides it. */
export interface PastValue extends Step, Senders {
  /** `given` is a value that no transaction of this chain made: one from before a fork, or from `setPlaintext`. */
  kind: "input" | "random" | "result" | "given";
  isConstant: boolean;
  /** The first that made it or brought it. For an input that no replay shows, the first that used it. */
  transaction?: Transaction;
  /** Oldest first. */
  acts: Act[];
  /** How it came to be on the chain in the clear, and by which act if a replay shows that. */
  disclosure?: Act | "published" | "decrypted with FHE.decrypt" | "decrypted before the fork";
}

export interface Past extends Pick<BlockActs, "unseen"> {
  /** Oldest first. */
  values: ReadonlyMap<bigint, PastValue>;
}

const MOST_HANDLES = 20_000;
const GIVEN = { name: "given", kind: "given", operands: [], isFree: true } satisfies Partial<PastValue>;

const histories = new WeakMap<ChainIndex, IndexedHistory>();

/** A chain's history as its events tell it, kept in step with the index. */
class IndexedHistory extends History<object> {
  private readonly added: Array<{ block: object; checkpoint: number }> = [];

  follow(index: ChainIndex): void {
    const { added, journal } = this;
    while (added.length > 0 && added.at(-1)!.block !== index.blocks[added.length - 1])
      journal.revertTo(added.pop()!.checkpoint);
    for (const block of index.blocks.slice(added.length)) {
      added.push({ block, checkpoint: journal.checkpoint() });
      const links = index
        .tasksIn(block.number)
        .map(({ name, handle, operands }) => ({ name, handle, operands, isFree: name === "random" }));
      this.add(links, leafOf);
    }
  }
}

function leafOf(handle: bigint): Link<object> {
  return { name: "input", handle, operands: [], isFree: handle !== 0n && !isTriviallyEncrypted(handle) };
}

/**
 * All that is connected to these handles: what they were computed from, what else was computed from that, and so on.
 * A constant is taken as it is, and connects nothing.
 *
 * @param asked The accounts that the question is about. Their inputs are known for theirs, whoever relayed them.
 */
export async function pastOf(provider: Provider, roots: readonly bigint[], asked: string[] = []): Promise<Past> {
  const replays = await Replays.of(provider);
  const { index } = replays;
  const links = linksAround(index, roots);
  const varying = links.filter(({ isFree, operands }) => isFree || operands.length > 0).map(({ handle }) => handle);
  const { acts, unseen } = await actsOn(varying, replays);
  const chainId = Number(await rpc(provider, "eth_chainId"));
  const chain = { chainId, accounts: [...asked, ...(await rpc<string[]>(provider, "eth_accounts"))] };
  const firstUses = new Map(
    links.toReversed().flatMap(({ handle, operands }) => operands.map((each) => [each, handle])),
  );
  const makerOf = async (handle = 0n): Promise<Transaction | undefined> => {
    const [task] = index.makingsOf(handle);
    return (
      task && (await index.blockAt(provider, task.block)).transactions.find(({ hash }) => hash === task.transactionHash)
    );
  };

  const all: PastValue[] = [];
  for (const { name, handle, operands, isFree } of links) {
    const own = acts.get(handle);
    const value = await getPlaintext(provider, handle);
    const input = own?.find(({ kind }) => kind === "input");
    const maker = await makerOf(handle);
    const isInput = input !== undefined || (index.forkBlock === undefined && originOf(handle) !== undefined);
    const kind = maker ? (name === "random" ? "random" : "result") : isInput ? "input" : "given";
    const transaction = kind === "input" ? (input?.transaction ?? (await makerOf(firstUses.get(handle)))) : maker;
    const parties = { handle, verifiedFor: input?.account, from: transaction?.from };
    all.push({
      ...{ name, handle, operands, isFree, value, kind, transaction, isConstant: own === undefined, acts: own ?? [] },
      ...(kind === "input" ? await sendersOf(provider, parties, chain) : { senders: [] }),
      disclosure: own && (await disclosureOf(provider, handle, own, kind === "given")),
    });
  }

  const blockOf = ({ transaction }: PastValue): number => Number(transaction?.blockNumber ?? -1);
  const values = new Map(all.sort((a, b) => blockOf(a) - blockOf(b)).map((each) => [each.handle, each]));
  for (const each of all) if (isOverridden(each, values)) Object.assign(each, GIVEN);
  return { values, unseen };
}

function linksAround(index: ChainIndex, roots: readonly bigint[]): Array<Link<object>> {
  const history = histories.get(index) ?? new IndexedHistory(new Journal());
  histories.set(index, history);
  history.follow(index);
  const unused = new Set(roots.filter((root) => !history.has(root)));
  const links = history.around(
    roots.filter((root) => !unused.has(root)),
    MOST_HANDLES,
  );
  if (links !== undefined) return [...links, ...[...unused].map(leafOf)];
  throw new CofheError(
    "InvalidArguments",
    `the history of ${abbreviate(roots[0])} is too large: it is connected to more than ${MOST_HANDLES} encrypted ` +
      "values. Ask after fewer transactions, or on a contract that is deployed for this test.",
  );
}

/** Goes back through the chain to where the last of these handles was made or brought. */
async function actsOn(handles: bigint[], replays: Replays) {
  const { index } = replays;
  const acts = new Map(handles.map((handle): [bigint, Act[]] => [handle, []]));
  const needed = new Set(handles.flatMap((handle) => index.makingsOf(handle).map(({ block }) => block)));
  const unbrought = new Set(handles.filter((handle) => index.makingsOf(handle).length === 0));
  const oldest = [...needed].reduce((a, b) => Math.min(a, b), Infinity);
  const unseen: Past["unseen"] = [];
  for await (const block of replays.newestFirst(needed)) {
    unseen.unshift(...block.unseen);
    for (const act of block.acts.toReversed()) {
      acts.get(act.handle)?.unshift(act);
      if (act.kind === "input") unbrought.delete(act.handle);
    }
    if (block.number <= oldest && unbrought.size === 0) break;
  }
  return { acts, unseen };
}

async function disclosureOf(
  provider: Provider,
  handle: bigint,
  acts: Act[],
  isGiven: boolean,
): Promise<PastValue["disclosure"]> {
  const shown = acts.find(({ kind }) => kind === "published" || kind === "verified");
  if (shown !== undefined) return shown;
  const time = await resultTimeOf(handle, (slot) => readSlot(provider, slot));
  if (time !== undefined) return time === 0 ? "published" : "decrypted with FHE.decrypt";
  const [, isDecrypted] = isGiven ? await callMock(provider, "MockTaskManager", "getDecryptResultSafe", handle) : [];
  return isDecrypted ? "decrypted before the fork" : undefined;
}

/** After `setPlaintext`, a result may no longer follow from its operands. */
function isOverridden({ name, handle, operands, value }: PastValue, values: Past["values"]): boolean {
  const [a, b, c] = operands.map((operand) => values.get(operand)!.value);
  return operands.length > 0 && computationOf(name, typeOf(handle))(a, b, c) !== value;
}
