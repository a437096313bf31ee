import { getCreate2Address, getCreateAddress, keccak256 } from "ethers";
import { toWord } from "../../protocol/handle";
import { delegateIn } from "./delegations";
import { Frame, type Message } from "./frame";
import * as price from "./gas";
import { Halt, type Mark, MarkedBytes } from "./marked-bytes";
import { NotReplayed } from "./not-replayed";
import { Op } from "./opcodes";
import { isPrecompile, mayBePrecompile, precompilePrice, runPrecompile } from "./precompiles";
import { Program } from "./program";
import { slotKey, type State } from "./state";
import { surroundingWord, type Surroundings } from "./surroundings";

export interface Outcome {
  ok: boolean;
  output: MarkedBytes;
  gasLeft: number;
}

export interface EmittedLog {
  address: string;
  topics: string[];
  data: string;
}

export interface Payment {
  from: string;
  to: string;
  amount: bigint;
}

export interface Slot {
  index: bigint;
  /** From `slotKey`. */
  key: string;
  isTransient: boolean;
}

export interface Observer {
  /** Wraps each call that runs code. It may put marks on what goes in and on what comes out. */
  call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome>;
  /** Told before the word is written. */
  storing(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void> | undefined;
  loaded(frame: Frame, slot: Slot, word: bigint): Mark;
}

export type Call = Omit<Message, "program">;
export type Creation = Omit<Call, "kind" | "input" | "isStatic">;

const NOTHING = new MarkedBytes();
const HALTED: Outcome = { ok: false, output: NOTHING, gasLeft: 0 };
const DEEPEST = 1024;
const LARGEST_CODE = 24_576;

/** More than a transaction of FHE operations reaches within the network's gas limit. */
const MOST_STEPS = 2_000_000;

/** Nearly every call is to the task manager. */
let lastAddress = { word: -1n, text: "" };

export function toAddress(word: bigint): string {
  if (word !== lastAddress.word) lastAddress = { word, text: `0x${toWord(word).slice(26)}` };
  return lastAddress.text;
}

/**
 * Runs the calls of one transaction, to see what no node's trace shows at a bearable price: each call, each store,
 * and where each word came from.
 */
export class Machine {
  observer?: Observer;
  /** Set once a call has had less than all gas, or has failed with none left. Only then can gas decide anything. */
  dependsOnGas = false;
  /** The last account that could not pay the ether of a call. */
  lacksEther?: string;
  /** A precompile that was run for free, as its price is not modelled. */
  unpriced?: string;
  /** The instructions by which it has looked at its block, its transaction or a balance. */
  readonly lookedAt = new Set<Op>();

  // The journal undoes these on a revert.
  readonly logs: EmittedLog[] = [];
  readonly payments: Payment[] = [];
  readonly refunds: number[] = [];
  readonly destroyed = new Set<string>();
  /** Addresses, and the keys of slots. */
  readonly warm = new Set<string>();
  readonly transient = new Map<string, bigint>();

  /** What each slot that was written held when the transaction began. */
  readonly originals = new Map<string, bigint>();
  private readonly created = new Set<string>();
  private budget: { steps: number };

  constructor(
    readonly state: State,
    readonly surroundings: Surroundings,
    private readonly mostSteps = MOST_STEPS,
  ) {
    this.budget = { steps: mostSteps };
  }

  /** Calls the code at `target`, which for a delegate call is not the message's address. */
  async call(target: string, call: Call): Promise<Outcome> {
    const isPlain = call.value === 0n && call.parent?.depth !== DEEPEST;
    if (!isPlain && !(await this.canEnter(call))) return { ...HALTED, gasLeft: call.gas };
    if (mayBePrecompile(target) && (await this.isPrecompile(target)))
      return this.enter(call, () => this.precompile(target, call));
    const code = this.state.peekCode(target) ?? (await this.state.code(target));
    const delegate = delegateIn(code);
    const program = Program.of(delegate === undefined ? code : await this.state.code(delegate));
    const { kind, address, sender, value, gas, isStatic, input, parent } = call;
    return this.enter(call, () =>
      this.execute({ kind, address, sender, value, gas, isStatic, input, parent, program }),
    );
  }

  async create(call: Creation, code: string): Promise<Outcome> {
    const { state } = this;
    const { address } = call;
    state.journal.add(this.warm, address);
    if ((await state.nonce(address)) !== 0n || (await state.code(address)) !== "0x") return HALTED;
    const message: Message = { ...call, kind: "create", input: NOTHING, isStatic: false, program: Program.of(code) };
    return this.enter(message, async () => {
      state.addNonce(address);
      this.created.add(address);
      const outcome = await this.execute(message);
      if (!outcome.ok) return outcome;
      const { output } = outcome;
      const gasLeft = outcome.gasLeft - price.CODE_BYTE * output.length;
      if (gasLeft < 0 || output.bytes[0] === 0xef || (await this.isTooLarge(output, LARGEST_CODE))) return HALTED;
      state.setCode(address, output.toHex());
      return { ...outcome, gasLeft };
    });
  }

  /**
   * Asks a contract a question that leaves no trace, and that the observer does not see.
   * @param onLoad Told of each slot that the answer was made from.
   */
  async ask(address: string, data: string, onLoad?: (key: string, word: bigint) => void): Promise<Outcome> {
    const { observer, budget, dependsOnGas, state } = this;
    const checkpoint = state.journal.checkpoint();
    this.budget = { steps: this.mostSteps };
    this.observer = onLoad && {
      call: (message, run) => run(new Frame(message)),
      storing: async () => undefined,
      loaded: (_, { key, isTransient }, word) => (isTransient || onLoad(key, word), 0),
    };
    const call = { address, sender: address, value: 0n, gas: 2 ** 30, isStatic: true };
    const outcome = await this.call(address, { ...call, kind: "call", input: MarkedBytes.fromHex(data) });
    state.journal.revertTo(checkpoint);
    Object.assign(this, { observer, budget, dependsOnGas });
    return outcome;
  }

  /** For a contract that creates another. */
  protected async deploy(call: Creation, code: string): Promise<Outcome & { created: string }> {
    this.state.addNonce(call.sender);
    return { ...(await this.create(call, code)), created: call.address };
  }

  private async canEnter({ kind, sender, value, parent }: Pick<Call, "kind" | "sender" | "value" | "parent">) {
    if (parent?.depth === DEEPEST) return false;
    if (kind === "delegate" || value === 0n || (await this.state.balance(sender)) >= value) return true;
    this.lacksEther = sender;
    return false;
  }

  private async enter({ kind, address, sender, value }: Call, run: () => Promise<Outcome>): Promise<Outcome> {
    const { journal } = this.state;
    const checkpoint = journal.checkpoint();
    if (kind !== "delegate") this.pay(sender, address, value);
    const outcome = await run();
    if (!outcome.ok) journal.revertTo(checkpoint);
    this.dependsOnGas ||= !outcome.ok && outcome.gasLeft === 0;
    return outcome;
  }

  private execute(message: Message): Promise<Outcome> {
    return this.observer?.call(message, (frame) => this.run(frame)) ?? this.run(new Frame(message));
  }

  private async precompile(address: string, { input, gas }: Call): Promise<Outcome> {
    const cost = precompilePrice(address, input);
    if (cost === undefined) this.unpriced = address;
    const gasLeft = gas - (cost ?? 0);
    const output = gasLeft < 0 ? undefined : await runPrecompile(address, input, this.surroundings.chain);
    return output === undefined ? HALTED : { ok: true, output, gasLeft };
  }

  private async run(frame: Frame): Promise<Outcome> {
    try {
      for (;;) {
        const op = frame.advance(this.budget);
        if (this.budget.steps < 0)
          throw new NotReplayed(`it is too large to trace: over ${this.mostSteps.toLocaleString("en")} steps`);
        const returns = op === Op.RETURN || op === Op.REVERT;
        if (returns) return { ok: op === Op.RETURN, output: frame.popBytes(), gasLeft: frame.gas };
        const waiting = op === Op.STOP ? undefined : this.step(frame, op);
        if (waiting !== undefined) await waiting;
        if (op === Op.STOP || op === Op.SELFDESTRUCT) return { ok: true, output: NOTHING, gasLeft: frame.gas };
      }
    } catch (error) {
      if (error instanceof Halt) return HALTED;
      throw error;
    }
  }

  /** Gives a promise only if it has had to ask for something. */
  private step(frame: Frame, op: Op): Promise<void> | void {
    if (op >= Op.LOG0 && op <= Op.LOG4) return this.log(frame, op - Op.LOG0);
    switch (op) {
      case Op.SLOAD:
      case Op.TLOAD:
        return this.load(frame, popSlot(frame, op === Op.TLOAD));
      case Op.SSTORE:
      case Op.TSTORE:
        return this.store(frame, popSlot(frame, op === Op.TSTORE));
      case Op.CALL:
      case Op.CALLCODE:
      case Op.DELEGATECALL:
      case Op.STATICCALL:
        return this.callFrom(frame, op);
      default:
        return this.rareStep(frame, op);
    }
  }

  private async rareStep(frame: Frame, op: Op): Promise<void> {
    const { state } = this;
    switch (op) {
      case Op.CREATE:
      case Op.CREATE2:
        return this.createFrom(frame, op);
      case Op.SELFDESTRUCT:
        return this.selfDestruct(frame);
      case Op.EXTCODECOPY:
        return frame.copyFrom(MarkedBytes.fromHex(await state.code(await this.popAccount(frame))));
      case Op.EXTCODESIZE:
        return frame.push(BigInt((await state.code(await this.popAccount(frame))).length / 2 - 1));
      case Op.EXTCODEHASH: {
        const address = await this.popAccount(frame);
        return frame.push((await state.isEmpty(address)) ? 0n : BigInt(keccak256(await state.code(address))));
      }
      case Op.BALANCE:
        this.lookedAt.add(op);
        return frame.push(await state.balance(await this.popAccount(frame)));
      case Op.SELFBALANCE:
        this.lookedAt.add(op);
        return frame.push(await state.balance(frame.message.address));
      case Op.CLZ:
        if (!(await this.surroundings.chain.has("osaka"))) throw new Halt();
        return frame.push(BigInt(256 - frame.pop().toString(2).replace(/^0/, "").length));
    }
    const word = await surroundingWord(op, () => frame.pop(), this.surroundings);
    if (word === undefined) throw new Halt();
    this.lookedAt.add(op);
    frame.push(word);
  }

  private load(frame: Frame, slot: Slot): Promise<void> | void {
    const { state } = this;
    const word = slot.isTransient ? (this.transient.get(slot.key) ?? 0n) : state.peek(slot.key);
    if (!slot.isTransient) frame.charge(state.journal.add(this.warm, slot.key) ? price.COLD_SLOT : price.WARM_ACCESS);
    const push = (loaded: bigint): void => frame.push(loaded, this.observer?.loaded(frame, slot, loaded));
    return word === undefined ? state.load(slot.key).then(push) : push(word);
  }

  private async store(frame: Frame, slot: Slot): Promise<void> {
    const { state, originals } = this;
    const { key } = slot;
    const word = frame.pop();
    const mark = frame.poppedMark;
    requireWritable(frame);
    if (!slot.isTransient) {
      if (frame.gas <= price.STIPEND) throw new Halt();
      const current = state.peek(key) ?? (await state.load(key));
      if (!originals.has(key)) originals.set(key, current);
      const gas = price.storeGas(originals.get(key)!, current, word);
      frame.charge(gas.price + (state.journal.add(this.warm, key) ? price.COLD_SLOT : 0));
      state.journal.append(this.refunds, gas.refund);
    }
    const observing = this.observer?.storing(frame, slot, word, mark);
    if (observing !== undefined) await observing;
    if (slot.isTransient) state.journal.set(this.transient, key, word);
    else state.store(key, word);
  }

  private log(frame: Frame, count: number): void {
    requireWritable(frame);
    const data = frame.popBytes();
    frame.charge(375 * (1 + count) + 8 * data.length);
    const topics = Array.from({ length: count }, () => {
      const word = frame.pop();
      frame.onEmit?.(word, frame.poppedMark);
      return toWord(word);
    });
    if (frame.onEmit) data.words().forEach((word, index) => frame.onEmit!(word, data.markOfWord(32 * index)));
    this.state.journal.append(this.logs, { address: frame.message.address, topics, data: data.toHex() });
  }

  private async callFrom(parent: Frame, op: Op): Promise<void> {
    const own = parent.message;
    const wanted = Number(parent.pop());
    const target = toAddress(parent.pop());
    parent.charge(this.warm.has(target) ? price.WARM_ACCESS : await this.accessGas(target));
    const value = op === Op.CALL || op === Op.CALLCODE ? parent.pop() : 0n;
    const input = parent.popBytes();
    const [offset, room] = parent.popRange();
    const delegate = delegateIn(this.state.peekCode(target) ?? (await this.state.code(target)));
    if (delegate !== undefined) parent.charge(await this.accessGas(delegate));
    if (value !== 0n) {
      if (op === Op.CALL) requireWritable(parent);
      parent.charge(price.CALL_VALUE + (op === Op.CALL && (await this.state.isEmpty(target)) ? price.NEW_ACCOUNT : 0));
    }
    const given = Math.min(wanted, price.passable(parent.gas));
    this.dependsOnGas ||= given < price.passable(parent.gas) && (await this.state.code(target)) !== "0x";
    parent.charge(given);

    const gas = given + (value === 0n ? 0 : price.STIPEND);
    const isDelegate = op === Op.DELEGATECALL;
    const { ok, output, gasLeft } = await this.call(target, {
      kind: isDelegate ? "delegate" : "call",
      address: isDelegate || op === Op.CALLCODE ? own.address : target,
      sender: isDelegate ? own.sender : own.address,
      value: isDelegate ? own.value : value,
      gas,
      isStatic: own.isStatic || op === Op.STATICCALL,
      input,
      parent,
    });
    parent.gas += gasLeft;
    parent.returned = output;
    parent.write(offset, output.slice(0, Math.min(room, output.length)));
    parent.push(ok ? 1n : 0n);
  }

  private async createFrom(parent: Frame, op: Op): Promise<void> {
    requireWritable(parent);
    const sender = parent.message.address;
    const value = parent.pop();
    const code = parent.popBytes();
    parent.charge((op === Op.CREATE2 ? 8 : 2) * price.wordsIn(code.length));
    if (await this.isTooLarge(code, 2 * LARGEST_CODE)) throw new Halt();
    const address = (
      op === Op.CREATE2
        ? getCreate2Address(sender, toWord(parent.pop()), keccak256(code.bytes))
        : getCreateAddress({ from: sender, nonce: await this.state.nonce(sender) })
    ).toLowerCase();
    parent.returned = NOTHING;
    if (!(await this.canEnter({ kind: "create", sender, value, parent }))) return parent.push(0n);

    const gas = price.passable(parent.gas);
    const { ok, output, gasLeft, created } = await this.deploy({ address, sender, value, gas, parent }, code.toHex());
    parent.charge(gas - gasLeft);
    if (!ok) parent.returned = output;
    parent.push(ok ? BigInt(created) : 0n);
  }

  /** Since Cancun, only a contract that the same transaction made is removed. */
  private async selfDestruct(frame: Frame): Promise<void> {
    const { state } = this;
    const { address } = frame.message;
    const heir = toAddress(frame.pop());
    requireWritable(frame);
    const balance = await state.balance(address);
    if ((await this.accessGas(heir)) === price.COLD_ACCOUNT) frame.charge(price.COLD_ACCOUNT);
    if (balance !== 0n && (await state.isEmpty(heir))) frame.charge(price.NEW_ACCOUNT);
    this.pay(address, heir, balance);
    if (!this.created.has(address)) return;
    state.addBalance(address, -(await state.balance(address)));
    state.journal.add(this.destroyed, address);
  }

  private pay(from: string, to: string, amount: bigint): void {
    if (amount === 0n) return;
    this.state.addBalance(from, -amount);
    this.state.addBalance(to, amount);
    this.state.journal.append(this.payments, { from, to, amount });
  }

  private async popAccount(frame: Frame): Promise<string> {
    const address = toAddress(frame.pop());
    frame.charge(await this.accessGas(address));
    return address;
  }

  private async accessGas(address: string): Promise<number> {
    const isCold =
      this.state.journal.add(this.warm, address) && !(mayBePrecompile(address) && (await this.isPrecompile(address)));
    return isCold ? price.COLD_ACCOUNT : price.WARM_ACCESS;
  }

  private isPrecompile(address: string): Promise<boolean> {
    const { chain, block } = this.surroundings;
    return isPrecompile(address, chain, Boolean(block.requestsHash));
  }

  private async isTooLarge(code: MarkedBytes, limit: number): Promise<boolean> {
    return code.length > limit && !(await this.surroundings.chain.has("unlimitedCode"));
  }
}

function popSlot(frame: Frame, isTransient: boolean): Slot {
  const index = frame.pop();
  return { index, key: slotKey(frame.message.address, index), isTransient };
}

function requireWritable({ message }: Frame): void {
  if (message.isStatic) throw new Halt();
}
