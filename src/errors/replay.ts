import { getAddress, getCreateAddress, type Result, toBeHex } from "ethers";
import { CODE } from "../generated/code";
import { interfaceOf } from "../mocks/calls";
import { MOCKS } from "../mocks/names";
import { isRevertData, type Provider, quantity, revertDataOf, rpc } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { TASK_MANAGER_ADDRESS, ZERO_ADDRESS } from "../protocol/addresses";
import { toWord } from "../protocol/handle";
import { operationName } from "../protocol/operations";

/** A call or transaction, and the state to repeat it on. */
export interface Replay {
  from?: string;
  to?: string | null;
  data?: string;
  value?: string;
  /** Sets the address of a contract that the transaction creates. */
  nonce?: string;
  block: unknown;
  overrides?: Record<string, object>;
}

/** What contracts/ReplayProbe.sol saw at the moment a mock reverted. */
export interface MockFailure {
  caller: string;
  input: string;
  reason: string;
  handle: bigint;
  value?: bigint;
  /** Set if the failing transaction itself made the handle. */
  madeHere?: { maker: string; operation: string };
  decryption: { requested: boolean; secondsLeft: number };
  /** The last share of the handle in the failing transaction. */
  share?: { sharer: string; receiver: string };
  /** Whether the caller has claimed a share of it already. */
  claimed: boolean;
}

/** A call to a mock that tried to write under a static call. */
export interface WriteInView {
  caller: string;
  input: string;
}

export interface MinedTransaction {
  hash: string;
  from: string;
  to: string | null;
  input: string;
  value: string;
  nonce: string;
  blockNumber: string;
}

// As in contracts/ReplayProbe.sol.
const MOVED = 0xc0f4en << 140n;
const WATCH_SLOT = 0xd8adc9e72dbf9fe96bc563c20c3bd159bad9534dbc67aa555ea4649537d86200n;

/** Repeats a failed call under the probe. Gives the mock's failure, or else the revert data that came. */
export async function replayFailure(provider: Provider, replay: Replay): Promise<MockFailure | string | undefined> {
  const data = await runUnderProbe(provider, replay);
  const report = readReport(data, "MockFailed");
  if (report === undefined) return data;
  const { caller, input, reason, subject } = report;
  const { handle, known, value, maker, op, decryptionRequested, secondsLeft, sharer, receiver, claimed } = subject;
  return {
    caller,
    input,
    reason,
    handle,
    value: known ? value : undefined,
    madeHere: maker === ZERO_ADDRESS ? undefined : { maker, operation: operationName(Number(op)) },
    decryption: { requested: decryptionRequested, secondsLeft: Number(secondsLeft) },
    share: sharer === ZERO_ADDRESS ? undefined : { sharer, receiver },
    claimed,
  };
}

/** For a call that failed with no reason. */
export async function findWriteInView(provider: Provider, replay: Replay): Promise<WriteInView | undefined> {
  const report = readReport(await runUnderProbe(provider, replay), "WroteInView");
  return report && { caller: report.caller, input: report.input };
}

/** A mined transaction, on the state before its block. */
export function replayOfMined({ from, to, input, value, nonce, blockNumber }: MinedTransaction): Replay {
  return { from, to, data: input, value, nonce, block: quantity(Number(blockNumber) - 1) };
}

/** Repeats a mined transaction until `account`, or anyone, gains access to the handle. Gives who made or lent it. */
export async function replayUntilAccess(
  provider: Provider,
  transaction: MinedTransaction,
  handle: bigint,
  account = ZERO_ADDRESS,
): Promise<string | undefined> {
  const watch = { [toWord(WATCH_SLOT)]: toWord(handle), [toWord(WATCH_SLOT + 1n)]: toWord(BigInt(account)) };
  return readReport(await runUnderProbe(provider, replayOfMined(transaction), watch), "AccessGained")?.caller;
}

/** The contract that a transaction calls or creates. */
export function entryOf({
  from,
  to,
  nonce,
}: {
  from?: string;
  to?: string | null;
  nonce?: string;
}): string | undefined {
  if (to) return getAddress(to);
  return from === undefined || nonce === undefined ? undefined : getCreateAddress({ from, nonce });
}

async function runUnderProbe(
  provider: Provider,
  replay: Replay,
  watch?: Record<string, string>,
): Promise<string | undefined> {
  const { from, to, data, value, nonce, block } = replay;
  const overrides = Object.fromEntries(
    Object.entries(replay.overrides ?? {}).map(([key, entry]) => [key.toLowerCase(), entry]),
  );
  const override = (address: string, entry: object): void => {
    overrides[address.toLowerCase()] = { ...overrides[address.toLowerCase()], ...entry };
  };

  for (const [name, address] of MOCKS) {
    // Code that the user put in a mock's place is not ours to explain.
    if ((await codeAt(provider, address)) !== CODE[name]) continue;
    override(address, { code: CODE.ReplayProbe });
    override(toBeHex(BigInt(address) ^ MOVED, 20), { code: CODE[name] });
  }
  if (watch !== undefined) override(TASK_MANAGER_ADDRESS, { stateDiff: watch });
  if (!to && from !== undefined && nonce !== undefined) override(from, { nonce });

  return rpc(provider, "eth_call", { from, to: to ?? undefined, data, value }, block, overrides).then(
    (result) => (isRevertData(result) ? result : undefined),
    revertDataOf,
  );
}

function readReport(data: string | undefined, name: string): Result | undefined {
  const probe = interfaceOf("ReplayProbe");
  return data?.startsWith(probe.getError(name)!.selector) ? probe.decodeErrorResult(name, data) : undefined;
}
