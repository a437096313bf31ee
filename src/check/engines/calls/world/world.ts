import { getCreateAddress } from "ethers";
import type { Block } from "../../../../mocks/blocks/mined";
import { quantity } from "../../../../mocks/rpc";
import { doubtAboutGas } from "../../../../replay/evm/block-replay";
import { Machine } from "../../../../replay/evm/machine";
import { MarkedBytes } from "../../../../replay/evm/marked-bytes";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import type { Surroundings } from "../../../../replay/evm/surroundings";
import { runTransaction } from "../../../../replay/evm/transaction";
import { ChainMemory } from "../../../../replay/recording/chain-memory";
import { Recorder } from "../../../../replay/recording/recorder";
import { TaskManagerView } from "../../../../replay/recording/task-manager";
import { selectorIn } from "../../../../sources/function-name";
import type { ProjectSources } from "../../../../sources/project-sources";
import { leavesOf, type MadeCall, mapLeaves } from "../../../facts/abi/calls";
import { decodeArguments } from "../../../facts/abi/decoding";
import { encodeCall } from "./encoding";
import type { Genesis, TapedBlock } from "../block-log";
import type { Branches } from "./branches";
import { Cast } from "./contracts";
import { ClosedChain } from "./offline-chain";
import { ClosedState } from "./offline-state";
import { Ledger } from "./dictionary";
import type { Sent } from "./execution";
import { Tracer } from "./tracer";

/** A block of a test, or a call that is made up. */
export type Move = TapedBlock | MadeCall;

/** Is shown each transaction that succeeds, before the world's cast and ledger know of it. */
export interface Onlooker {
  records: boolean;
  look(sent: Sent): Promise<void> | void;
}

interface Level {
  move: Move;
  block: Block;
  checkpoints: [state: number, memory: number];
  isRecorded: boolean;
  sent: Sent[];
}

/** The most that a transaction may have, from Osaka on. */
const GAS = quantity(2 ** 24);
const BLANK = { hash: "", blockNumber: "0x0", to: null, input: "0x", value: "0x0", gas: GAS, nonce: "0x0" };
/** About as much gas in FHE operations. A loop of plain instructions would take eight times as long to use it up. */
const MOST_STEPS = 500_000;

export function isMadeUp(move: Move): move is MadeCall {
  return "entrance" in move;
}

/** A chain of the checker's own: a stack of moves, any number of which can be taken back. */
export class World {
  readonly state = new ClosedState();
  readonly memory = new ChainMemory();
  readonly chain: ClosedChain;
  readonly cast: Cast;
  readonly ledger = new Ledger(this.state);
  private readonly levels: Level[] = [];

  private constructor(
    genesis: Genesis,
    readonly sources: ProjectSources,
    private readonly branches: Branches,
  ) {
    this.chain = new ClosedChain(genesis);
    this.cast = new Cast(this.state, genesis.accounts, sources, branches);
  }

  static async on(genesis: Genesis, sources: ProjectSources, branches: Branches): Promise<World> {
    const world = new World(genesis, sources, branches);
    await world.state.adopt(genesis);
    return world;
  }

  get depth(): number {
    return this.levels.length;
  }

  get moves(): Move[] {
    return this.levels.map(({ move }) => move);
  }

  /** The calls since the test's end, without one that is being looked at. */
  get madeUp(): Sent[] {
    const first = this.levels.findLastIndex(({ move }) => !isMadeUp(move)) + 1;
    return this.levels.slice(first).flatMap(({ sent }) => sent);
  }

  /** The tests' transactions, and then those calls. */
  get transactions(): Sent[] {
    return this.levels.flatMap(({ sent }) => sent);
  }

  /** The time of the last block. */
  get now(): number {
    return Number(this.levels.at(-1)!.block.timestamp);
  }

  backTo(depth: number): void {
    const [level] = this.levels.splice(depth);
    if (level === undefined) return;
    this.state.journal.revertTo(level.checkpoints[0]);
    this.memory.journal.revertTo(level.checkpoints[1]);
  }

  /**
   * Makes the moves, except the first ones where those have been made. Stops at a call that reverts.
   * @returns Whether none did.
   */
  async goTo(moves: Move[], onlooker?: Onlooker): Promise<boolean> {
    const differs = (level: Level, index: number): boolean =>
      level.move !== moves[index] || (onlooker?.records === true && !level.isRecorded);
    const first = this.levels.findIndex(differs);
    if (first !== -1) this.backTo(first);
    for (const move of moves.slice(this.depth)) {
      if (!isMadeUp(move)) await this.replay(move, onlooker);
      else if (!(await this.maySign(move)) || !(await this.send(move, onlooker)).ok) return false;
    }
    return true;
  }

  /** A call that reverts leaves nothing behind. Throws `NotReplayed`. */
  async send(call: MadeCall, onlooker?: Onlooker): Promise<Sent> {
    const { state, chain } = this;
    const last = this.levels.at(-1)!.block;
    const block = { ...last, number: quantity(Number(last.number) + 1), timestamp: quantity(call.time) };
    return this.atNewLevel(call, block, onlooker, async (level) => {
      const { from, to = null, value } = call;
      const nonce = quantity(await state.nonce(from));
      const { input, plaintexts } = encodeCall(
        this.withHandles(call),
        chain.genesis.chainId,
        to ?? getCreateAddress({ from, nonce }).toLowerCase(),
      );
      for (const [handle, plaintext] of plaintexts) state.setPlaintext(handle, plaintext);
      state.addBalance(from, value);
      const transaction = { ...BLANK, blockNumber: block.number, from, to, input, value: quantity(value), nonce };
      const sent = await this.run({ chain, block, transaction, gasPrice: 0n }, onlooker, call);
      if (sent.ok) level.sent.push(sent);
      else this.backTo(this.depth - 1);
      return sent;
    });
  }

  /** Whether an account could have a handle decrypted, or could pass it to a contract as its own. */
  mayRead(handle: bigint, account: string): Promise<boolean> {
    const { block } = this.levels.at(-1)!;
    const transaction = { ...BLANK, from: account };
    const machine = new Machine(this.state, { chain: this.chain, block, transaction, gasPrice: 0n });
    return new TaskManagerView(machine).isLasting(handle, account);
  }

  /** The call with the handles that its slots hold now. */
  withHandles(call: MadeCall): MadeCall {
    const hasSlot = leavesOf(call.args).some((leaf) => "slot" in leaf && leaf.slot);
    if (!hasSlot) return call;
    return mapLeaves(call, (leaf) =>
      "slot" in leaf && leaf.slot ? { ...leaf, word: this.state.peek(leaf.slot) ?? 0n } : leaf,
    );
  }

  /** Whether its sender could get each decryption that a call brings. */
  async maySign({ args, from }: MadeCall): Promise<boolean> {
    for (const leaf of leavesOf(args)) {
      if (leaf.kind !== "signature") continue;
      if (this.state.plaintextOf(leaf.handle) !== leaf.value || !(await this.mayRead(leaf.handle, from))) return false;
    }
    return true;
  }

  private replay(taped: TapedBlock, onlooker?: Onlooker): Promise<void> {
    const { state, chain } = this;
    return this.atNewLevel(taped, taped.header, onlooker, async (level) => {
      for (const [question, answer] of taped.answers) chain.answers.set(question, answer);
      await state.adopt(taped);
      for (const { transaction, gasPrice } of taped.transactions) {
        const from = transaction.from.toLowerCase();
        state.addNonce(from, BigInt(transaction.nonce) - (await state.nonce(from)));
        const sent = await this.run({ chain, block: taped.header, transaction, gasPrice }, onlooker);
        if (!sent.ok) throw new NotReplayed("one of the test's transactions reverted when it was run again");
        level.sent.push(sent);
      }
    });
  }

  private async atNewLevel<Result>(
    move: Move,
    block: Block,
    onlooker: Onlooker | undefined,
    work: (level: Level) => Promise<Result>,
  ): Promise<Result> {
    const { depth } = this;
    const checkpoints: Level["checkpoints"] = [this.state.journal.checkpoint(), this.memory.journal.checkpoint()];
    this.levels.push({ move, block, checkpoints, isRecorded: onlooker?.records === true, sent: [] });
    try {
      return await work(this.levels[depth]);
    } catch (error) {
      this.backTo(depth);
      throw error;
    }
  }

  private async run(surroundings: Surroundings, onlooker?: Onlooker, madeUp?: MadeCall): Promise<Sent> {
    const { state, sources, memory } = this;
    const { transaction } = surroundings;
    const machine = new Machine(state, surroundings, madeUp && MOST_STEPS);
    const recorded = onlooker?.records
      ? { recorder: new Recorder(machine, sources, memory), before: state.fork() }
      : undefined;
    const trace = (machine.observer = new Tracer(machine, this.branches, recorded?.recorder));
    const { ok } = await runTransaction(machine);
    const doubt = doubtAboutGas(machine);
    if (doubt !== undefined) throw new NotReplayed(doubt);
    const sent = {
      ok,
      transaction,
      call: madeUp ?? this.callIn(surroundings, trace),
      isMadeUp: madeUp !== undefined,
      trace,
      recorded,
    };
    if (!ok) return sent;
    await onlooker?.look(sent);
    await this.cast.note(sent);
    this.ledger.note(sent);
    return { ...sent, recorded: undefined };
  }

  private callIn({ transaction, block }: Surroundings, { delegates }: Tracer): MadeCall | undefined {
    const to = transaction.to?.toLowerCase();
    const entrance = to && this.cast.entranceAt(to, selectorIn(transaction), delegates.get(to));
    if (!entrance) return undefined;
    const data = MarkedBytes.fromHex(`0x${transaction.input.slice(10)}`);
    const args = decodeArguments(entrance.shapes, data, (handle) => this.state.plaintextOf(handle) ?? 0n);
    const from = transaction.from.toLowerCase();
    const value = BigInt(transaction.value);
    return { from, to, entrance, args, value, time: Number(block.timestamp), serial: 0 };
  }
}
