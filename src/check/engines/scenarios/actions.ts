import type { Block, Transaction } from "../../../mocks/blocks/mined";
import { interfaceOf } from "../../../mocks/calls";
import { shortAddress } from "../../../protocol/short-address";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import { STRANGER } from "../../facts/actors";
import type { Finding } from "../../model/finding";
import type { Language } from "../../model/scenario";
import type { Genesis, LoggedBlock, TestEnd } from "../../model/test-end";
import type { Witness } from "../../model/witness";
import { endOf, freshChain } from "../calls/starting-points";
import { sendSteps } from "../calls/witnesses";
import { inputsOf } from "../calls/world/encoding";
import type { Execution } from "../calls/world/execution";
import type { Brought, World } from "../calls/world/world";
import { plaintextSlots } from "../calls/world/world-state";
import { presetsOf } from "./presets";

/** A transaction that leads to a finding. It keeps its very data, and so its handles, whatever is left out before it. */
export interface Action extends Brought {
  transaction: Transaction;
  header: Block;

  isOfWitness: boolean;
}

/** Why a witness cannot be a test. The message follows "as". */
export class Unwritable extends Error {}

export const NEEDS_A_DRAW = "it takes a certain random draw, which a test cannot choose";

export function notDeployed(address: string): string {
  return `it uses a contract at ${shortAddress(address)} that no transaction of its test deploys, as on a fork`;
}

export interface Past {
  genesis: Genesis;
  blocks: LoggedBlock[];
}

/** The blocks that may lead up to a witness. Tests that start from one snapshot can send the very same transaction. */
export function pastsOf({ witness, tests }: Finding, ends: TestEnd[]): Past[] {
  const { start } = witness!;
  if (start.kind === "test") {
    const { genesis, blocks } = endOf(start, ends);
    const slice = start.before ? blocks.slice(0, start.blocks.length) : blocks;
    // The search leaves out the blocks of a contract that the others only read.
    const all = ends[start.end].blocks;
    const whole = start.before ? all.slice(0, start.blocks.at(-1)! + 1) : all;
    return [slice, ...(whole.length > slice.length ? [whole] : [])].map((each) => ({ genesis, blocks: each }));
  }
  if (start.kind !== "transaction") return [freshChain(start.time, ends[0])];
  const isOwn = (end: TestEnd): number => Number(end.tests.includes(tests[0]));
  const isIt = ({ transaction }: LoggedBlock["transactions"][number]): boolean => transaction.hash === start.hash;
  const pasts = new Map<LoggedBlock, Past>();
  for (const { genesis, blocks } of ends.toSorted((a, b) => isOwn(b) - isOwn(a))) {
    const at = blocks.findIndex(({ transactions }) => transactions.some(isIt));
    if (at === -1 || pasts.has(blocks[at])) continue;
    const transactions = blocks[at].transactions.slice(0, blocks[at].transactions.findIndex(isIt) + 1);
    pasts.set(blocks[at], { genesis, blocks: [...blocks.slice(0, at), { ...blocks[at], transactions }] });
  }
  return [...pasts.values()];
}

/** The transactions of the past and of the witness, with its changes made. */
export async function actionsOf(
  witness: Witness,
  { blocks }: Past,
  world: World,
  language: Language,
): Promise<Action[]> {
  const { start, steps, changes, asChanged } = witness;
  if (changes.some(({ kind }) => kind === "draw")) throw new Unwritable(NEEDS_A_DRAW);
  const isMadeUp = start.kind !== "transaction";
  const presets = language === "solidity" ? await presetsOf(blocks, world) : undefined;
  const calls = await sendSteps({ ...witness, steps: isMadeUp ? steps : [] }, blocks, world);
  if (calls === undefined) throw new Unwritable("its calls reverted when they were sent again");
  const sent = [...world.transactions, ...(steps.at(-1)!.reverts ? [await world.send(calls.at(-1)!)] : [])];
  const actions: Action[] = sent.map((each) => ({ ...actionOf(each, world), preset: presets?.get(each.transaction) }));
  // A test makes its inputs anew.
  for (const { preset, inputs } of actions)
    for (const key of [...inputs.keys()].flatMap(plaintextSlots)) preset?.storage.delete(key);
  const last: Action = { ...actions.pop()!, isOfWitness: true };
  last.transaction = { ...last.transaction, ...asChanged };

  const final = [last];
  for (const change of changes) {
    if (change.kind === "repeat") final.push({ ...last, preset: undefined });
    if (change.kind !== "input" && change.kind !== "public-handle") continue;
    const [handle, value] = [change.handle, change.value!].map(BigInt);
    const bringer = [...actions, last].find(({ inputs }) => inputs.has(handle));
    if (change.kind === "input") bringer?.inputs.set(handle, value);
    else {
      last.inputs.set(handle, value);
      last.publicHandle = handle;
      final.unshift(publishing(handle, value, last, world));
    }
  }
  return [...actions, ...final];
}

function actionOf({ transaction, trace, call, isMadeUp, ok }: Execution, { state }: World): Action {
  const handles = trace.operations.flatMap(({ name, handle }) => (name === "input" ? handle : []));
  return {
    // Each call of the written test is a transaction of its own.
    transaction: { ...transaction, transientStorage: undefined },
    header: trace.machine.surroundings.block,
    inputs: ok ? new Map(handles.map((handle) => [handle, state.plaintextOf(handle) ?? 0n])) : inputsOf(call!),
    funds: call?.funds ?? [],
    isOfWitness: isMadeUp && Boolean(transaction.to),
  };
}

/** For a contract that fetches the result of the caller's handle. It is left out again if that is not needed. */
function publishing(handle: bigint, value: bigint, next: Action, { chain }: World): Action {
  const signature = `0x${chain.signatures.ofDecryption(handle, value)}`;
  const input = interfaceOf("MockTaskManager").encodeFunctionData("publishDecryptResult", [handle, value, signature]);
  const transaction = { ...next.transaction, from: STRANGER, to: TASK_MANAGER, value: "0x0", input };
  return { transaction, header: next.header, inputs: new Map([[handle, value]]), funds: [], isOfWitness: false };
}
