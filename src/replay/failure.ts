import { getAddress } from "ethers";
import { CODE } from "../generated/code";
import { type Block, blockAt, type Transaction } from "../mocks/blocks/mined";
import { MOCKS } from "../mocks/names";
import { resultTimeOf } from "../mocks/reading/results";
import { type Provider, rpc } from "../mocks/rpc";
import { isSameAddress } from "../protocol/addresses";
import { Chain } from "./evm/chain";
import { Frame, type Message } from "./evm/frame";
import { Machine, type Observer, type Outcome } from "./evm/machine";
import type { MarkedBytes } from "./evm/marked-bytes";
import { slotKey, State } from "./evm/state";
import { runTransaction } from "./evm/transaction";
import { decodeTaskCall, type TaskCall } from "./recording/task-calls";
import { selectorOf, TASK_MANAGER, TaskManagerView } from "./recording/task-manager";

/** A call or transaction that failed, and the state to repeat it on. */
export interface FailedCall extends Pick<Transaction, "from" | "to" | "input" | "value" | "nonce"> {
  gas?: string;
  /** A number, or a tag as a request has it. */
  block: unknown;
  overrides?: Record<string, { code?: string; balance?: string; state?: object; stateDiff?: object }>;
}

/** What a revert erases: who called a mock and with what, and what had become of the handle at that moment. */
export interface MockFailure {
  caller: string;
  input: string;
  reason: string;
  isStatic: boolean;
  handle: bigint;
  value?: bigint;
  /** Set if the failing transaction itself made the handle. */
  madeHere?: { maker: string; operation: string };
  /** Until its decryption can be read. Absent if nothing has asked for that. */
  secondsLeft?: number;
  /** The last share of the handle in the failing transaction. */
  share?: { sharer: string; receiver: string };
  /** Whether the caller has claimed a share of it already. */
  claimed: boolean;
}

/** For the other errors, the handle at fault is the call's own first argument, if there is one. */
const NAMING_A_HANDLE = [
  "ACLNotAllowed(uint256,address)",
  "DecryptionResultNotReady(uint256)",
  "InputNotInMockStorage(uint256)",
].map(selectorOf);

/** Runs a call again. Gives the data that it reverts with, if it does, and the failure of a mock that this came from. */
export async function replayFailure(
  provider: Provider,
  call: FailedCall,
): Promise<{ reason?: string; failure?: MockFailure }> {
  const state = await stateFor(provider, call);
  const block = await headerOf(provider, call.block);
  const transaction = { ...call, hash: "", blockNumber: block.number, gas: call.gas ?? block.gasLimit };
  const machine = new Machine(state, { chain: new Chain(provider), block, transaction, gasPrice: 0n });
  const watch = (machine.observer = new FailureWatch(machine));
  await runTransaction(machine);
  const { reason, failure } = watch;
  return { reason, failure: failure?.reason === reason ? failure : undefined };
}

async function stateFor(provider: Provider, { block, from, nonce, overrides = {} }: FailedCall): Promise<State> {
  const state = new State(provider, block);
  state.addNonce(from.toLowerCase(), BigInt(nonce) - (await state.nonce(from.toLowerCase())));
  for (const [account, { code, balance, state: whole, stateDiff = whole ?? {} }] of Object.entries(overrides)) {
    const address = account.toLowerCase();
    if (code !== undefined) state.setCode(address, code.toLowerCase());
    if (balance !== undefined) state.addBalance(address, BigInt(balance) - (await state.balance(address)));
    for (const [slot, word] of Object.entries(stateDiff)) state.store(slotKey(address, BigInt(slot)), BigInt(word));
  }
  return state;
}

async function headerOf(provider: Provider, tag: unknown): Promise<Block> {
  const { blockHash, blockNumber = tag } = tag as { blockHash?: string; blockNumber?: string };
  const block = await (blockHash
    ? rpc<Block>(provider, "eth_getBlockByHash", blockHash, true)
    : blockAt(provider, blockNumber as string));
  if (tag !== "pending") return block;
  // The pending block may have no number or miner yet.
  const latest = await blockAt(provider, "latest");
  return { ...latest, number: String(Number(latest.number) + 1), timestamp: block.timestamp };
}

class FailureWatch implements Observer {
  reason?: string;
  failure?: MockFailure;
  /** The calls of the task manager that have succeeded. A revert undoes them. */
  private readonly served: Array<{ by: string; call: TaskCall; output: MarkedBytes }> = [];

  constructor(private readonly machine: Machine) {}

  async call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { address, sender, input, program, parent } = message;
    const outcome = await run(new Frame(message));
    const { ok, output } = outcome;
    const call = ok && address === TASK_MANAGER ? decodeTaskCall(input) : undefined;
    if (call !== undefined) this.machine.state.journal.append(this.served, { by: getAddress(sender), call, output });
    if (ok) return outcome;

    if (parent === undefined) this.reason = output.toHex();
    // Code that the user put in a mock's place is not ours to explain.
    const isMock = MOCKS.some(([name, at]) => isSameAddress(at, address) && program.hex === CODE[name]);
    const isPassedOn = isSameAddress(this.failure?.caller, address) && this.failure?.reason === output.toHex();
    if (isMock && !isPassedOn) this.failure = await this.describe(message, output);
    return outcome;
  }

  storing = async (): Promise<void> => undefined;
  loaded = (): number => 0;

  private async describe({ sender, input, isStatic }: Message, output: MarkedBytes): Promise<MockFailure> {
    const { state, surroundings } = this.machine;
    const caller = getAddress(sender);
    const reason = output.toHex();
    const handle = (NAMING_A_HANDLE.includes(reason.slice(0, 10)) ? output : input).word(4);
    const taskManager = new TaskManagerView(this.machine);
    await taskManager.learn(handle);
    const time = await resultTimeOf(handle, (slot) => state.load(slotKey(TASK_MANAGER, slot)));
    const secondsLeft = time && Math.max(0, time - Number(surroundings.block.timestamp));
    const value = taskManager.values.get(handle);
    const failure: MockFailure = {
      caller,
      input: input.toHex(),
      reason,
      isStatic,
      handle,
      value,
      secondsLeft,
      claimed: false,
    };

    for (const { by, call, output } of this.served) {
      if (call.kind === "operation" && output.word(0) === handle)
        failure.madeHere = { maker: by, operation: call.name };
      if (call.kind === "inputs" && call.handlesIn(output).includes(handle))
        failure.madeHere = { maker: by, operation: "input" };
      if (call.kind === "grant" && call.isShare && call.subject.handle === handle)
        failure.share = { sharer: by, receiver: getAddress(call.account!) };
      failure.claimed ||= call.kind === "receipt" && call.handle === handle && by === caller;
    }
    return failure;
  }
}
