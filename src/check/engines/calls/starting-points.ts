import { CODE } from "../../../generated/code";
import { DEFAULT_SETTINGS } from "../../../mocks/install/default-settings";
import { settingsSlots } from "../../../mocks/install/settings";
import { MOCKS } from "../../../mocks/names";
import { quantity } from "../../../mocks/rpc";
import { toWord } from "../../../protocol/handle";
import { toAddress } from "../../../replay/evm/machine";
import { slotKey } from "../../../replay/evm/state";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import type { Call } from "../../facts/abi/calls";
import type { Genesis, LoggedBlock, TestEnd } from "../../model/test-end";
import type { Start } from "../../model/witness";

/** A state from which calls are made up. */
export interface StartingPoint {
  /** As a witness has it. */
  start: Exclude<Start, { kind: "transaction" }>;
  genesis: Genesis;
  /** There is at least one. */
  blocks: LoggedBlock[];
  tests: string[];
}

/** The part of a test's chain that has to do with one contract. It is plain data. */
export interface Slice {
  /** An index into the run's `ends`. */
  end: number;
  /** Indexes into its blocks. */
  blocks: number[];
}

const HARDHAT_CHAIN_ID = 31_337n;

/** The end of a test. The last block is there for its time and number, even if it has no part in the slice. */
export function endOf(slice: Slice, ends: TestEnd[]): StartingPoint {
  const { genesis, blocks: all, tests } = ends[slice.end];
  const last = all.at(-1)!;
  const blocks = slice.blocks.map((index) => all[index]);
  if (blocks.at(-1) !== last) blocks.push(emptyBlock(last.header));
  const time = Number(last.header.timestamp);
  return {
    start: { kind: "test", end: slice.end, blocks: slice.blocks, ...testOf(tests), time },
    genesis,
    blocks,
    tests,
  };
}

/**
 * The state after the first `depth` blocks that lead to a test's end.
 * @param sent The calls of each block. A deployment has none.
 */
export function middleOf(end: StartingPoint, depth: number, sent: Array<Array<Call | undefined>>): StartingPoint {
  if (end.start.kind !== "test" || !sent[depth]?.length) return end;
  const { header, tests } = end.blocks[depth];
  const fn = sent[depth][0]?.fn;
  const earlier = sent.filter((_, index) => index < depth && end.blocks[index].tests === tests).flat();
  const count = 1 + earlier.filter((call) => call?.fn === fn).length;
  const before = { block: Number(header.number), ...(fn && { function: fn.title }), count };
  const blocks = end.blocks.slice(0, depth);
  const time = Number(blocks.at(-1)!.header.timestamp);
  const slice = { end: end.start.end, blocks: end.start.blocks.slice(0, depth) };
  return { ...end, start: { kind: "test", ...slice, ...testOf(tests), before, time }, blocks, tests };
}

/** A chain with the mocks alone. It is like the tests' own, if they have mined anything. */
export function freshChain(time: number, like?: TestEnd): StartingPoint {
  const header = {
    ...(like?.blocks[0].header ?? { gasLimit: quantity(30_000_000), requestsHash: toWord(0n), miner: toAddress(0n) }),
    hash: toWord(0n),
    stateRoot: toWord(0n),
    mixHash: toWord(0n),
    gasUsed: "0x0",
    transactions: [],
    number: "0x1",
    timestamp: quantity(time),
  };
  const genesis = like?.genesis ?? defaultGenesis();
  return { start: { kind: "fresh-chain", time }, genesis, blocks: [emptyBlock(header)], tests: [] };
}

export function defaultGenesis(): Genesis {
  return {
    chainId: HARDHAT_CHAIN_ID,
    // A contract that is too large to deploy may be so only without the optimizer.
    features: { osaka: true, unlimitedCode: true },
    accounts: [],
    codes: new Map(MOCKS.map(([name, address]) => [address.toLowerCase(), { hex: CODE[name] }])),
    storage: new Map(settingsSlots(DEFAULT_SETTINGS, 0n).map(([slot, word]) => [slotKey(TASK_MANAGER, slot), word])),
  };
}

export function emptyBlock(header: LoggedBlock["header"]): LoggedBlock {
  const reads = { codes: new Map(), storage: new Map(), balances: new Map(), nonces: new Map(), answers: new Map() };
  return { header, transactions: [], ...reads, contracts: [], tests: [] };
}

function testOf([test]: string[]): { test?: string } {
  return test === undefined ? {} : { test };
}
