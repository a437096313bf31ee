import { Frame, type Message } from "../../../../replay/evm/frame";
import type { Machine, Observer, Outcome, Slot } from "../../../../replay/evm/machine";
import type { Mark, MarkedBytes } from "../../../../replay/evm/marked-bytes";
import type { Recorder } from "../../../../replay/recording/recorder";
import type { Grant, Operation, Reading } from "../../../../replay/recording/recording";
import { SlotPaths } from "../../../../replay/recording/slot-paths";
import { decodeTaskCall } from "../../../../replay/recording/task-calls";
import { mayBeHandle, TASK_MANAGER } from "../../../../replay/recording/task-manager";
import { MOCK_PLACES } from "../block-log";
import type { Branches } from "./branches";

/** A word that a contract loaded or stored. */
export interface SlotUse {
  address: string;
  index: bigint;
  key: string;
  word: bigint;
}

/** What a call looked at, and how many branches it had taken by then. */
export type Load = SlotUse & { after: number };
export type Comparison = { a: bigint; b: bigint; after: number };

export interface SlotChange extends SlotUse {
  /** What the slot held before the transaction. */
  before: bigint;
  /** The call that stored it, and how far that had come. */
  at: { frame: Frame; steps: number };
}

/** A call from one contract to another. */
export interface InnerCall {
  message: Message;
  outcome: Outcome;
  /** How many branches had been taken when it ended. */
  after: number;
}

/** Where a call began to revert. */
export interface Stop {
  /** How many branches it had taken. */
  after: number;
  /** The call that reverted first. */
  message: Message;
  /** That call, or for a mock the one that called it. */
  frame?: Frame;
  output: MarkedBytes;
}

/** The data of `getDecryptResult`: a selector and a handle. */
const FETCH_BYTES = 36;

/**
 * Watches a call for what guides the search. It costs a fraction of what a `Recorder` does, which finds lines and follows
 * where words came from, and it passes everything on to one if the call is to be judged.
 */
export class Tracer implements Observer {
  // A revert undoes these.
  readonly operations: Array<Omit<Operation, "place">> = [];
  readonly grants: Array<Omit<Grant, "place"> & { by: string }> = [];
  readonly writes = new Map<string, SlotChange>();
  readonly created: string[] = [];

  // A revert leaves these, which tell why it happened.
  readonly branches: number[] = [];
  readonly comparisons: Comparison[] = [];
  readonly loads: Load[] = [];
  readonly called = new Set<string>();
  readonly innerCalls: InnerCall[] = [];
  /** For each proxy, the code that it passed a call on to. */
  readonly delegates = new Map<string, string>();
  /** Decryptions with a wrong signature, and those that a contract asked for and did not get. */
  readonly refused: Array<Pick<Reading, "handle"> & Partial<Reading>> = [];
  readonly paths: SlotPaths;
  usesTaskManager = false;
  /** The handles whose true decryption it was given, or has read. */
  readonly decrypted: bigint[] = [];
  stop?: Stop;
  /** The outermost call, or behind a proxy the one that it is passed on in. */
  entry?: Message;

  constructor(
    readonly machine: Machine,
    private readonly numbering: Branches,
    private readonly recorder?: Recorder,
    private readonly watchMock?: (frame: Frame) => void,
  ) {
    this.paths = recorder?.paths ?? new SlotPaths(numbering.sources);
  }

  async call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { address, sender, kind } = message;
    let frame = message.parent;
    const follow = (own: Frame): Promise<Outcome> => {
      if (MOCK_PLACES.has(address)) this.watchMock?.(own);
      else frame = this.watched(own);
      return run(own);
    };
    const outcome = await (this.recorder?.call(message, follow) ?? follow(new Frame(message)));
    const { ok, output } = outcome;
    if (address === TASK_MANAGER && sender !== TASK_MANAGER) this.noteTask(message, outcome);
    if (kind === "call" && message.parent && !MOCK_PLACES.has(address))
      this.innerCalls.push({ message, outcome, after: this.branches.length });
    if (ok && kind === "create") this.machine.state.journal.append(this.created, address);
    if (ok) this.stop = undefined;
    else if (!this.stop?.output.bytes.equals(output.bytes))
      this.stop = { after: this.branches.length, message, frame, output };
    return outcome;
  }

  storing(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void> | undefined {
    const { index, key } = slot;
    const { address } = frame.message;
    if (frame.watch !== undefined && !slot.isTransient) {
      const { state, originals } = this.machine;
      const at = { frame, steps: frame.trail!.length };
      state.journal.set(this.writes, key, { address, index, key, word, before: originals.get(key)!, at });
    }
    return this.recorder?.storing(frame, slot, word, mark);
  }

  loaded(frame: Frame, slot: Slot, word: bigint): Mark {
    if (frame.watch !== undefined && !slot.isTransient)
      this.loads.push({
        address: frame.message.address,
        index: slot.index,
        key: slot.key,
        word,
        after: this.branches.length,
      });
    return this.recorder?.loaded(frame, slot, word) ?? 0;
  }

  /** The comparison on which a call that reverted made its last choice, if it made that on one. */
  lastCheck(): Comparison | undefined {
    const end = this.stop?.after ?? 0;
    // Each `&&` that it cuts short is a further branch.
    return this.comparisons.findLast(({ after }) => after < end && after >= end - 3);
  }

  private watched(frame: Frame): Frame {
    const { branches, comparisons, paths } = this;
    const { message } = frame;
    const { address, kind, parent, input, program } = message;
    const first = this.numbering.firstOf(message);
    this.called.add(address);
    if (
      parent === undefined ||
      (kind === "delegate" && parent.message === this.entry && input.bytes.equals(parent.message.input.bytes))
    )
      this.entry = message;
    if (kind === "delegate" && input.bytes.equals(parent!.message.input.bytes))
      this.delegates.set(address, program.hex);
    frame.trail ??= [];
    if (this.recorder === undefined) paths.watch(frame);
    frame.watch = {
      branched: (pc, isTaken) => void branches.push(first + 2 * pc + Number(isTaken)),
      compared: (a, b) => void comparisons.push({ a, b, after: branches.length }),
    };
    return frame;
  }

  private noteTask({ input, sender: by }: Message, { ok, output }: Outcome): void {
    const { journal } = this.machine.state;
    const call = decodeTaskCall(input);
    this.usesTaskManager = true;
    if (call?.kind === "readings" && input.length === FETCH_BYTES) {
      if (!ok || call.readingsIn(output).length === 0) this.refused.push({ handle: input.word(4) });
      else this.decrypted.push(input.word(4));
    } else if (call?.kind === "readings") {
      const readings = call.readingsIn(output);
      this.refused.push(...readings.filter(({ handle, isValid }) => mayBeHandle(handle) && !(ok && isValid)));
      for (const { handle, isValid } of readings) if (ok && isValid) this.decrypted.push(handle);
    } else if (!ok) return;
    else if (call?.kind === "operation") {
      const operands = call.operands.map(({ handle }) => handle);
      journal.append(this.operations, { name: call.name, handle: output.word(0), operands });
    } else if (call?.kind === "inputs") {
      for (const handle of call.handlesIn(output))
        journal.append(this.operations, { name: "input", handle, operands: [] });
    } else if (call?.kind === "grant") {
      journal.append(this.grants, { kind: call.grant, handle: call.subject.handle, account: call.account, by });
    }
  }
}
