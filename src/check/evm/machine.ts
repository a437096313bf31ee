import { getCreate2Address, getCreateAddress, keccak256 } from "ethers";
import { quantity, rpc } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { Frame, type Message } from "./frame";
import { Halt, type Mark, MarkedBytes } from "./marked-bytes";
import { Op } from "./opcodes";
import { Program } from "./program";
import type { State } from "./state";

export interface Outcome {
  ok: boolean;
  output: MarkedBytes;
}

export interface EmittedLog {
  address: string;
  topics: string[];
  data: string;
}

export interface Slot {
  index: bigint;
  isTransient: boolean;
}

export interface Observer {
  /** Wraps each call. It may put marks on what goes in and on what comes out. */
  call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome>;
  /** Told before the word is written. */
  storing(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void>;
  loaded(frame: Frame, slot: Slot, word: bigint): Mark;
}

/** What the instructions that describe the transaction and its block give, by opcode. */
export type Environment = Partial<Record<Op, bigint>>;

export class TooManySteps extends Error {}

const FAILED: Outcome = { ok: false, output: new MarkedBytes() };
const DONE: Outcome = { ...FAILED, ok: true };
const DEEPEST = 1024;
const DELEGATION = "0xef0100";

export function toAddress(word: bigint): string {
  return `0x${toWord(word).slice(26)}`;
}

/**
 * Runs a mined transaction again, to see what no node's trace shows at a bearable price: each call, each store, and
 * where each word came from. It counts no gas, so its user must compare the outcome with the chain's.
 */
export class Machine {
  readonly logs: EmittedLog[] = [];
  observer?: Observer;

  constructor(
    readonly state: State,
    private readonly environment: Environment,
    private readonly budget: { steps: number },
  ) {}

  /** Calls the code at `target`, which for a delegate call is not the message's address. */
  async call(target: string, message: Omit<Message, "program">): Promise<Outcome> {
    const number = BigInt(target);
    if ((number >= 1n && number <= 0x11n) || number === 0x100n) return this.askChain(target, message.input);
    let code = await this.state.code(target);
    if (code.startsWith(DELEGATION)) code = await this.state.code(`0x${code.slice(DELEGATION.length)}`);
    return this.enter({ ...message, program: Program.of(code) });
  }

  async create(address: string, sender: string, value: bigint, code: string, parent?: Frame): Promise<Outcome> {
    if ((await this.state.nonce(address)) !== 0n || (await this.state.code(address)) !== "0x") return FAILED;
    const [program, input] = [Program.of(code), new MarkedBytes()];
    return this.enter({ kind: "create", address, sender, value, isStatic: false, program, input, parent });
  }

  /** Asks a contract a question that leaves no trace, and that the observer does not see. */
  async ask(address: string, data: string): Promise<Outcome> {
    const machine = new Machine(this.state, this.environment, { steps: Infinity });
    const input = MarkedBytes.fromHex(data);
    return machine.call(address, { kind: "call", address, sender: address, value: 0n, isStatic: true, input });
  }

  /** Precompiles keep no state, so the chain can answer for them. */
  private askChain(to: string, input: MarkedBytes): Promise<Outcome> {
    return rpc(this.state.provider, "eth_call", { to, data: input.toHex() }, quantity(this.state.block)).then(
      (output) => ({ ok: true, output: MarkedBytes.fromHex(output) }),
      () => FAILED,
    );
  }

  private async enter(message: Message): Promise<Outcome> {
    const { state, observer } = this;
    const { kind, address, sender, value, parent } = message;
    const pays = value !== 0n && kind !== "delegate";
    if (parent?.depth === DEEPEST || (pays && (await state.balance(sender)) < value)) return FAILED;

    const checkpoint = state.checkpoint();
    if (pays) this.pay(sender, address, value);
    if (kind === "create") state.useNonce(address);
    const outcome = await (observer?.call(message, (frame) => this.run(frame)) ?? this.run(new Frame(message)));
    if (!outcome.ok) state.revertTo(checkpoint);
    else if (kind === "create") state.setCode(address, outcome.output.toHex());
    return outcome;
  }

  private async run(frame: Frame): Promise<Outcome> {
    try {
      for (;;) {
        const op = frame.advance(this.budget);
        if (this.budget.steps < 0) throw new TooManySteps();
        if (op === Op.STOP) return DONE;
        if (op === Op.RETURN || op === Op.REVERT) return { ok: op === Op.RETURN, output: frame.popBytes() };
        const known = this.environment[op];
        if (known !== undefined) frame.push(known);
        else await this.step(frame, op);
        if (op === Op.SELFDESTRUCT) return DONE;
      }
    } catch (error) {
      if (error instanceof Halt) return FAILED;
      throw error;
    }
  }

  private async step(frame: Frame, op: Op): Promise<void> {
    const { state } = this;
    const { address } = frame.message;
    if (op >= Op.LOG0 && op <= Op.LOG4) return this.log(frame, op - Op.LOG0);
    switch (op) {
      case Op.SLOAD:
      case Op.TLOAD: {
        const slot = { index: frame.pop(), isTransient: op === Op.TLOAD };
        const word = slot.isTransient
          ? state.loadTransient(address, slot.index)
          : await state.load(address, slot.index);
        return frame.push(word, this.observer?.loaded(frame, slot, word));
      }
      case Op.SSTORE:
      case Op.TSTORE: {
        requireWritable(frame);
        const [slot, word] = [{ index: frame.pop(), isTransient: op === Op.TSTORE }, frame.pop()];
        await this.observer?.storing(frame, slot, word, frame.poppedMark);
        return slot.isTransient
          ? state.storeTransient(address, slot.index, word)
          : state.store(address, slot.index, word);
      }
      case Op.CALL:
      case Op.CALLCODE:
      case Op.DELEGATECALL:
      case Op.STATICCALL:
        return this.callFrom(frame, op);
      case Op.CREATE:
      case Op.CREATE2:
        return this.createFrom(frame, op);
      case Op.SELFDESTRUCT:
        requireWritable(frame);
        return this.pay(address, toAddress(frame.pop()), await state.balance(address));
      case Op.EXTCODECOPY:
        return frame.copyFrom(MarkedBytes.fromHex(await state.code(toAddress(frame.pop()))));
      case Op.EXTCODESIZE:
        return frame.push(BigInt((await state.code(toAddress(frame.pop()))).length / 2 - 1));
      case Op.EXTCODEHASH:
        return frame.push(await this.codeHash(toAddress(frame.pop())));
      case Op.BALANCE:
      case Op.SELFBALANCE:
        return frame.push(await state.balance(op === Op.BALANCE ? toAddress(frame.pop()) : address));
      case Op.BLOCKHASH:
        return frame.push(await this.blockHash(frame.pop()));
      case Op.BLOBHASH:
        frame.pop();
        return frame.push(0n);
      default:
        throw new Halt();
    }
  }

  private log(frame: Frame, count: number): void {
    requireWritable(frame);
    const data = frame.popBytes().toHex();
    const topics = Array.from({ length: count }, () => toWord(frame.pop()));
    this.state.append(this.logs, { address: frame.message.address, topics, data });
  }

  private async callFrom(parent: Frame, op: Op): Promise<void> {
    const own = parent.message;
    parent.pop();
    const target = toAddress(parent.pop());
    const value = op === Op.CALL || op === Op.CALLCODE ? parent.pop() : 0n;
    if (op === Op.CALL && value !== 0n) requireWritable(parent);
    const shared = { input: parent.popBytes(), isStatic: own.isStatic || op === Op.STATICCALL, parent };
    const [offset, room] = parent.popRange();
    const { ok, output } = await this.call(
      target,
      op === Op.DELEGATECALL
        ? { ...shared, kind: "delegate", address: own.address, sender: own.sender, value: own.value }
        : { ...shared, kind: "call", address: op === Op.CALLCODE ? own.address : target, sender: own.address, value },
    );
    parent.returned = output;
    parent.write(offset, output.slice(0, Math.min(room, output.length)));
    parent.push(ok ? 1n : 0n);
  }

  private async createFrom(parent: Frame, op: Op): Promise<void> {
    requireWritable(parent);
    const from = parent.message.address;
    const [value, code] = [parent.pop(), parent.popBytes()];
    const address = (
      op === Op.CREATE2
        ? getCreate2Address(from, toWord(parent.pop()), keccak256(code.bytes))
        : getCreateAddress({ from, nonce: await this.state.nonce(from) })
    ).toLowerCase();
    this.state.useNonce(from);
    const { ok, output } = await this.create(address, from, value, code.toHex(), parent);
    parent.returned = ok ? new MarkedBytes() : output;
    parent.push(ok ? BigInt(address) : 0n);
  }

  private pay(from: string, to: string, amount: bigint): void {
    this.state.addBalance(from, -amount);
    this.state.addBalance(to, amount);
  }

  private async codeHash(address: string): Promise<bigint> {
    const { state } = this;
    const code = await state.code(address);
    const isEmpty = code === "0x" && (await state.nonce(address)) === 0n && (await state.balance(address)) === 0n;
    return isEmpty ? 0n : BigInt(keccak256(code));
  }

  private async blockHash(number: bigint): Promise<bigint> {
    const { provider, block } = this.state;
    if (number > block || number < block - 255) return 0n;
    return BigInt((await rpc<{ hash: string }>(provider, "eth_getBlockByNumber", quantity(number), false)).hash);
  }
}

function requireWritable({ message }: Frame): void {
  if (message.isStatic) throw new Halt();
}
