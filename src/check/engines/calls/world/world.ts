import { getCreateAddress } from "ethers";
import type { Block, Transaction } from "../../../../mocks/blocks/mined";
import { publicGrantSlot } from "../../../../mocks/reading/grant-slots";
import { quantity } from "../../../../mocks/rpc";
import { doubtAboutGas } from "../../../../replay/evm/block-replay";
import { Machine } from "../../../../replay/evm/machine";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import { slotKey } from "../../../../replay/evm/state";
import type { Surroundings } from "../../../../replay/evm/surroundings";
import { runTransaction } from "../../../../replay/evm/transaction";
import { ChainMemory } from "../../../../replay/recording/chain-memory";
import { Recorder } from "../../../../replay/recording/recorder";
import { TASK_MANAGER, TaskManagerView } from "../../../../replay/recording/task-manager";
import { selectorIn } from "../../../../sources/function-name";
import type { ProjectSources } from "../../../../sources/project-sources";
import { type Call, isSameCall, leavesOf, mapLeaves } from "../../../facts/abi/calls";
import { decodeCall } from "../../../facts/abi/decoding";
import { STRANGER } from "../../../facts/actors";
import { stepOf } from "../../../facts/steps";
import type { Preset } from "../../../model/scenario";
import type { Genesis, LoggedBlock } from "../../../model/test-end";
import type { Funds } from "../../../model/witness";
import { Actors, type FixedActors } from "./actors";
import type { Branches } from "./branches";
import { Contracts } from "./contracts";
import { Dictionary } from "./dictionary";
import { encodeCall, inputsOf } from "./encoding";
import type { Execution } from "./execution";
import { OfflineChain } from "./offline-chain";
import { OfflineState } from "./offline-state";
import { Owners } from "./owners";
import { Provenance } from "./provenance";
import { deal } from "./tokens";
import { type SlotUse, Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** A block of a test, or a call that is made up. */
export type SequenceItem = LoggedBlock | Call;

/** Is shown each transaction that succeeds, before the world has taken note of it. */
export interface Listener {
  records: boolean;
  look(sent: Execution): Promise<void> | void;
}

interface Level {
  item: SequenceItem;
  block: Block;
  checkpoints: [state: number, memory: number];
  isRecorded: boolean;
  sent: Execution[];
}

/** The most that a transaction may have, from Osaka on. */
const GAS = quantity(2 ** 24);
const BLANK = { hash: "", blockNumber: "0x0", to: null, input: "0x", value: "0x0", gas: GAS, nonce: "0x0" };
/** About as much gas in FHE operations. A loop of plain instructions would take eight times as long to use it up. */
const MOST_STEPS = 500_000;

export function isMadeUp(item: SequenceItem): item is Call {
  return "fn" in item;
}

function isSameItem(a: SequenceItem, b?: SequenceItem): boolean {
  return a === b || (b !== undefined && isMadeUp(a) && isMadeUp(b) && isSameCall(a, b));
}

/** What a transaction needs that no earlier one has left. */
export interface Brought {
  /** The value behind each handle. */
  inputs: Map<bigint, bigint>;
  funds: Funds[];
  /** One of those handles, which everyone may use. */
  publicHandle?: bigint;
  preset?: Preset;
}

/** A chain of the checker's own: a sequence of blocks and calls, any number of which can be taken back. */
export class World {
  readonly memory = new ChainMemory();

  readonly contracts: Contracts;
  readonly actors: Actors;
  readonly dictionary: Dictionary;
  readonly provenance: Provenance;
  readonly owners = new Owners(this);
  private readonly levels: Level[] = [];

  /** @param fixed Set where calls must be such as a test could send: by these accounts, with what they have. */
  constructor(
    readonly state: WorldState,
    readonly chain: OfflineChain,
    private readonly branches: Branches,
    private readonly fixed?: FixedActors,
  ) {
    this.contracts = new Contracts(state, this.sources, branches);
    this.actors = new Actors(state, chain.genesis.accounts, fixed);
    this.dictionary = new Dictionary(state, (use, trace) => this.variableOf(use, trace));
    this.provenance = new Provenance(state);
  }

  static async on(genesis: Genesis, branches: Branches): Promise<World> {
    const world = new World(new OfflineState(), new OfflineChain(genesis), branches);
    await world.state.adopt(genesis);
    return world;
  }

  get sources(): ProjectSources {
    return this.branches.sources;
  }

  /** Whether a sender is given the ether and the tokens that its call takes. */
  get givesFunds(): boolean {
    return this.fixed === undefined;
  }

  get hasStranger(): boolean {
    return this.fixed === undefined;
  }

  get depth(): number {
    return this.levels.length;
  }

  get sequence(): SequenceItem[] {
    return this.levels.map(({ item }) => item);
  }

  /** The calls since the test's last block, without one that is being looked at. */
  get madeUp(): Execution[] {
    const first = this.levels.findLastIndex(({ item }) => !isMadeUp(item)) + 1;
    return this.levels.slice(first).flatMap(({ sent }) => sent);
  }

  /** The tests' transactions, and then those calls. */
  get transactions(): Execution[] {
    return this.levels.flatMap(({ sent }) => sent);
  }

  /** A call that is run again is another execution, and going back empties the trace of the first. */
  get last(): Execution {
    return this.levels.at(-1)!.sent.at(-1)!;
  }

  /** The number of the block that it starts from. */
  get firstBlock(): number {
    return Number(this.levels[0].block.number);
  }

  /** The time of the last block. */
  get now(): number {
    return Number(this.levels.at(-1)!.block.timestamp);
  }

  /** The same for one variable in each deployment of a contract. It is not for showing. */
  variableOf(use: SlotUse, { paths }: Tracer): string {
    return `${paths.contractsAt(use.address)[0]?.name} ${paths.of(use).variable}`;
  }

  backTo(depth: number): void {
    const [level] = this.levels.splice(depth);
    if (level === undefined) return;
    this.state.journal.revertTo(level.checkpoints[0]);
    this.memory.journal.revertTo(level.checkpoints[1]);
  }

  /**
   * Runs a sequence, except as much of its start as has been run. Stops at a call that reverts.
   * @returns Whether none did.
   */
  async goTo(sequence: SequenceItem[], listener?: Listener): Promise<boolean> {
    const differs = (level: Level, index: number): boolean =>
      !isSameItem(level.item, sequence[index]) || (listener?.records === true && !level.isRecorded);
    const first = this.levels.findIndex(differs);
    if (first !== -1) this.backTo(first);
    for (const item of sequence.slice(this.depth)) {
      if (!isMadeUp(item)) await this.replay(item, listener);
      else if (!(await this.maySign(item)) || !(await this.send(item, listener)).ok) return false;
    }
    return true;
  }

  /** A call that reverts leaves nothing behind. Throws `NotReplayed`. */
  async send(call: Call, listener?: Listener): Promise<Execution> {
    const { state, chain } = this;
    const last = this.levels.at(-1)!.block;
    const block = {
      ...last,
      number: quantity(Number(last.number) + 1 + (call.emptyBlocks ?? 0)),
      timestamp: quantity(call.time),
    };
    return this.atNewLevel(call, block, listener, async (level) => {
      const { from, to = null, value } = call;
      const nonce = quantity(await state.nonce(from));
      const actual = this.withHandles(call);
      const input = encodeCall(actual, chain.signatures, to ?? getCreateAddress({ from, nonce }).toLowerCase());
      for (const [handle, plaintext] of inputsOf(call)) state.setPlaintext(handle, plaintext);
      if (this.givesFunds) state.addBalance(from, value);
      for (const funds of call.funds ?? []) await deal(funds, from, this.machine());
      const transaction = { ...BLANK, blockNumber: block.number, from, to, input, value: quantity(value), nonce };
      const sent = await this.run({ chain, block, transaction, gasPrice: 0n }, listener, { call, actual });
      if (sent.ok) level.sent.push(sent);
      else this.backTo(this.depth - 1);
      return sent;
    });
  }

  /** Sends a transaction again, on this world's own state and not on what it once read. One that reverts stays too. */
  resend(
    block: LoggedBlock,
    original: Transaction,
    { inputs, funds, publicHandle, preset }: Brought,
  ): Promise<Execution> {
    const { state, chain } = this;
    const from = original.from.toLowerCase();
    // Its limit may be an estimate, for slots that were set already.
    const transaction = { ...original, gas: quantity(Math.max(Number(GAS), Number(original.gas))) };
    return this.atNewLevel(block, block.header, undefined, async (level) => {
      for (const [handle, plaintext] of inputs) state.setPlaintext(handle, plaintext);
      for (const [address, code] of preset?.codes ?? []) state.setCode(address, code);
      for (const [key, word] of preset?.storage ?? []) state.store(key, word);
      for (const address of preset?.codes.keys() ?? []) await this.contracts.adopt(address, this.machine());
      for (const [address, amount] of preset?.balances ?? []) state.addBalance(address, amount);
      if (publicHandle !== undefined) state.store(slotKey(TASK_MANAGER, publicGrantSlot(publicHandle)), 1n);
      state.addNonce(from, BigInt(transaction.nonce) - (await state.nonce(from)));
      state.addBalance(from, BigInt(transaction.value));
      for (const each of funds) await deal(each, from, this.machine());
      const sent = await this.run({ chain, block: block.header, transaction, gasPrice: 0n });
      if (sent.ok) level.sent.push(sent);
      return sent;
    });
  }

  /** Takes note of a transaction that led to the last block, and that was traced on the chain's own past. */
  async recall(trace: Tracer, listener: Listener): Promise<void> {
    const { surroundings } = trace.machine;
    await this.state.learn(trace);
    const sent = {
      ok: true,
      transaction: surroundings.transaction,
      call: this.callIn(surroundings, trace),
      isMadeUp: false,
      trace,
    };
    await this.note(sent, listener);
    this.levels.at(-1)!.sent.push(sent);
  }

  /** Whether an account could have a handle decrypted, or could pass it to a contract as its own. */
  mayRead(handle: bigint, account: string): Promise<boolean> {
    return new TaskManagerView(this.machine()).isLasting(handle, account);
  }

  /**
   * Runs a call that is being recorded once more, with other words in some slots or in an earlier block.
   * @returns Nothing if it reverts then.
   */
  async otherwise(
    { recorded, trace }: Execution,
    slots: Map<string, bigint>,
    block?: Block,
  ): Promise<{ trace: Tracer; state: WorldState } | undefined> {
    const state = recorded!.before.fork() as WorldState;
    for (const [key, word] of slots) state.store(key, word);
    const { surroundings } = trace.machine;
    const machine = new Machine(state, { ...surroundings, block: block ?? surroundings.block }, MOST_STEPS);
    const other = (machine.observer = new Tracer(machine, this.branches));
    return (await runTransaction(machine)).ok ? { trace: other, state } : undefined;
  }

  /** For asking views. */
  machine(): Machine {
    const { block } = this.levels.at(-1)!;
    return new Machine(this.state, {
      chain: this.chain,
      block,
      transaction: { ...BLANK, from: STRANGER },
      gasPrice: 0n,
    });
  }

  /** The call with the handles that its slots hold now. */
  withHandles(call: Call): Call {
    const hasSlot = leavesOf(call.args).some((leaf) => "slot" in leaf && leaf.slot);
    if (!hasSlot) return call;
    return mapLeaves(call, (leaf) =>
      "slot" in leaf && leaf.slot ? { ...leaf, word: this.state.peek(leaf.slot) ?? 0n } : leaf,
    );
  }

  /** Whether its sender could get each decryption that a call brings. */
  async maySign({ args, from }: Call): Promise<boolean> {
    for (const leaf of leavesOf(args)) {
      if (leaf.kind !== "signature") continue;
      if (this.state.plaintextOf(leaf.handle) !== leaf.value || !(await this.mayRead(leaf.handle, from))) return false;
    }
    return true;
  }

  private replay(logged: LoggedBlock, listener?: Listener): Promise<void> {
    const { state, chain } = this;
    return this.atNewLevel(logged, logged.header, listener, async (level) => {
      for (const [question, answer] of logged.answers) chain.answers.set(question, answer);
      const placed = [...logged.codes].filter(([address]) => logged.placed?.includes(address));
      for (const [address, { hex }] of placed) state.setCode(address, hex);
      await state.adopt(logged);
      for (const [address] of placed) await this.contracts.adopt(address, this.machine());
      for (const { transaction, gasPrice } of logged.transactions) {
        const from = transaction.from.toLowerCase();
        state.addNonce(from, BigInt(transaction.nonce) - (await state.nonce(from)));
        const sent = await this.run({ chain, block: logged.header, transaction, gasPrice }, listener);
        if (!sent.ok) throw new NotReplayed("one of the test's transactions reverted when it was run again");
        level.sent.push(sent);
      }
    });
  }

  private async atNewLevel<Result>(
    item: SequenceItem,
    block: Block,
    listener: Listener | undefined,
    work: (level: Level) => Promise<Result>,
  ): Promise<Result> {
    const { depth } = this;
    const checkpoints: Level["checkpoints"] = [this.state.journal.checkpoint(), this.memory.journal.checkpoint()];
    this.levels.push({ item, block, checkpoints, isRecorded: listener?.records === true, sent: [] });
    try {
      return await work(this.levels[depth]);
    } catch (error) {
      this.backTo(depth);
      throw error;
    }
  }

  /** @param madeUp The call, and the same with the handles that it was sent with. */
  private async run(
    surroundings: Surroundings,
    listener?: Listener,
    madeUp?: { call: Call; actual: Call },
  ): Promise<Execution> {
    const { state, sources, memory } = this;
    const { transaction } = surroundings;
    const machine = new Machine(state, surroundings, madeUp && MOST_STEPS);
    const recorded = listener?.records
      ? { recorder: new Recorder(machine, sources, memory), before: state.fork() }
      : undefined;
    const trace = (machine.observer = new Tracer(machine, this.branches, recorded?.recorder, (frame) =>
      state.watchMock(frame),
    ));
    const { ok } = await runTransaction(machine);
    const doubt = doubtAboutGas(machine);
    if (doubt !== undefined) throw new NotReplayed(doubt);
    await state.learn(trace);
    const sent = {
      ok,
      transaction,
      call: madeUp?.call ?? this.callIn(surroundings, trace),
      isMadeUp: madeUp !== undefined,
      actual: madeUp?.actual,
      step:
        madeUp &&
        (() =>
          stepOf(
            madeUp.actual,
            (handle) => state.plaintextOf(handle),
            (handle) => this.slotOf(handle, trace),
          )),
      trace,
      recorded,
    };
    if (!ok) return sent;
    await this.note(sent, listener);
    return { ...sent, recorded: undefined };
  }

  private async note(sent: Execution, listener?: Listener): Promise<void> {
    await listener?.look(sent);
    await this.contracts.note(sent);
    await this.actors.note(sent);
    this.dictionary.note(sent);
    this.owners.note(sent);
    this.provenance.note(sent);
  }

  /** The slot from which a call read a handle, or else the first that it was stored in. */
  private slotOf(handle: bigint, { loads }: Tracer): string | undefined {
    const writes = this.transactions.flatMap(({ trace }) => [...trace.writes.values()]);
    return [...loads, ...writes].find(({ word }) => word === handle)?.key;
  }

  private callIn(surroundings: Surroundings, { delegates }: Tracer): Call | undefined {
    const { transaction } = surroundings;
    const to = transaction.to?.toLowerCase();
    const fn = to && this.contracts.functionAt(to, selectorIn(transaction), delegates.get(to));
    return fn ? decodeCall(fn, surroundings, (handle) => this.state.plaintextOf(handle)) : undefined;
  }
}
