import type { Step } from "../circuit/circuit";
import { computationOf } from "../circuit/operations";
import { CofheError } from "../protocol/cofhe-error";
import { abbreviate, typeOf } from "../protocol/handle";
import { getPlaintext } from "../mocks/reading/plaintexts";
import { chunks } from "../mocks/reading/readers";
import { type Provider, rpc } from "../mocks/rpc";
import { type ChainIndex, withIndex } from "../mocks/events/chain-index";
import { type Disclosure, disclosureOf } from "../mocks/past/disclosures";
import { type Chain, type Origin, originIn, sendersOf } from "../mocks/past/origins";

/** One handle of a history. It `isFree` if neither an operation nor a constant decides it. */
export interface Entry extends Step, Origin {
  isConstant: boolean;
  /** Of an input: who encrypted it. */
  senders: string[];
  disclosure?: Disclosure;
}

/** Oldest first. */
export type Past = ReadonlyMap<bigint, Entry>;

const MOST_HANDLES = 20_000;
const AT_ONCE = 32;

/**
 * All that is connected to these handles: what they were computed from, what else was computed from that, and so on.
 * A constant is taken as it is, and connects nothing.
 *
 * @param asked The accounts that the question is about. Their inputs are known for theirs, whoever relayed them.
 */
export function pastOf(provider: Provider, roots: readonly bigint[], asked: string[] = []): Promise<Past> {
  return withIndex(provider, async (index) => {
    const handles = connectedTo(index, roots);
    const chainId = Number(await rpc(provider, "eth_chainId"));
    const chain = { chainId, accounts: [...asked, ...(await rpc<string[]>(provider, "eth_accounts"))] };
    const entries: Entry[] = [];
    for (const some of chunks(handles, AT_ONCE))
      entries.push(...(await Promise.all(some.map((handle) => entryOf(provider, index, handle, chain)))));

    const blockOf = ({ transaction }: Entry): number => transaction?.block ?? -1;
    const past = new Map(entries.sort((a, b) => blockOf(a) - blockOf(b)).map((entry) => [entry.handle, entry]));
    for (const entry of entries) if (isOverridden(entry, past)) Object.assign(entry, GIVEN);
    return past;
  });
}

const GIVEN = { name: "given", kind: "given", operands: [], isFree: true } satisfies Partial<Entry>;

function connectedTo(index: ChainIndex, roots: readonly bigint[]): bigint[] {
  const found = new Set(roots);
  for (const handle of found) {
    if (!index.varies(handle)) continue;
    for (const next of index.operations.get(handle)?.operands ?? []) found.add(next);
    for (const next of index.uses.get(handle) ?? []) found.add(next);
    if (found.size <= MOST_HANDLES) continue;
    throw new CofheError(
      "InvalidArguments",
      `the history of ${abbreviate(roots[0])} is too large: it is connected to more than ${MOST_HANDLES} encrypted ` +
        "values. Ask after fewer transactions, or on a contract that is deployed for this test.",
    );
  }
  return [...found];
}

async function entryOf(provider: Provider, index: ChainIndex, handle: bigint, chain: Chain): Promise<Entry> {
  const value = await getPlaintext(provider, handle);
  const origin = await originIn(provider, index, handle);
  const { name = origin.kind, operands = [] } = index.operations.get(handle) ?? {};
  const entry = { ...origin, name, handle, value };
  if (!index.varies(handle)) return { ...entry, operands: [], isConstant: true, senders: [] };

  return {
    ...entry,
    operands,
    isFree: operands.length === 0,
    isConstant: false,
    senders: origin.kind === "input" ? await sendersOf(provider, entry, chain) : [],
    disclosure: await disclosureOf(provider, index, entry, chain.chainId),
  };
}

/** After `setPlaintext`, a result may no longer follow from its operands. */
function isOverridden({ name, handle, operands, value }: Entry, past: Past): boolean {
  const [a, b, c] = operands.map((operand) => past.get(operand)!.value);
  return operands.length > 0 && computationOf(name, typeOf(handle))(a, b, c) !== value;
}
