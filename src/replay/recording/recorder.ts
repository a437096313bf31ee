import { toWord } from "../../protocol/handle";
import type { ProjectSources } from "../../sources/project-sources";
import { Frame, type Message } from "../evm/frame";
import type { Journal } from "../evm/journal";
import type { Machine, Observer, Outcome, Slot } from "../evm/machine";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import { NotReplayed } from "../evm/not-replayed";
import { slotKey } from "../evm/state";
import { ChainMemory } from "./chain-memory";
import { Marks } from "./marks";
import { PlaceFinder } from "./place-finder";
import type { Grant, Handover, Operation, Origin, Place, Reading, Recording, Store } from "./recording";
import { typeNameOf } from "./recording";
import { SlotPaths } from "./slot-paths";
import { StorageLog } from "./storage-log";
import { Supplies, type Suspicion } from "./supplies";
import { decodeTaskCall, type TaskCall } from "./task-calls";
import { mayBeHandle, NOT_THE_MOCK, TASK_MANAGER, TaskManagerView } from "./task-manager";

type Notes = Omit<
  Recording,
  "stores" | "overwritten" | "payments" | "slots" | "reads" | "values" | "paths" | "isInEvent"
>;

/**
 * Watches one replayed transaction, and notes each call of the task manager. `StorageLog` follows what is stored,
 * `Marks` where each word came from, `Supplies` whether it may be trusted, and `PlaceFinder` the lines.
 */
export class Recorder implements Observer {
  readonly taskManager: TaskManagerView;
  readonly paths: SlotPaths;
  /** Those of calls that reverted too, as the chain shows their data all the same. */
  readonly everyReading: Reading[] = [];
  /** Where contracts called a task manager that is not the mock. Nothing else is known of such a transaction. */
  readonly stubbed: Place[] = [];
  private readonly journal: Journal;
  private readonly marks = new Marks();
  private readonly slotOrigins = new Map<string, Origin>();
  private readonly places: PlaceFinder;
  private readonly storage: StorageLog;
  private readonly supplies: Supplies;

  /** Changed only through the journal, so that a revert undoes all of it. */
  private readonly notes: Notes = {
    operations: [],
    grants: [],
    readings: [],
    calls: [],
    handovers: [],
    foreignUses: [],
    returned: [],
    shown: [],
    supplied: new Map(),
  };

  constructor(
    readonly machine: Machine,
    /** Without them, no place has a line. */
    private readonly sources?: ProjectSources,
    private readonly memory = new ChainMemory(),
  ) {
    this.journal = machine.state.journal;
    this.taskManager = new TaskManagerView(machine);
    this.paths = new SlotPaths(sources);
    this.places = new PlaceFinder(sources);
    this.storage = new StorageLog(machine, this.places, this.taskManager);
    this.supplies = new Supplies(this.journal, this.taskManager, this.marks);
  }

  async call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { address, sender, parent, kind } = message;
    if (address === TASK_MANAGER) return this.callTaskManager(message, run);
    // Words keep their marks within one contract: through its proxy, its libraries and its calls to itself.
    if (parent?.message.address === address) return this.follow(new Frame(message), run);

    const { supplies, marks, notes } = this;
    const handover = await this.handoverIn(message);
    const firstOperation = notes.operations.length;
    const frame = new Frame({ ...message, input: supplies.markArguments(message, handover) });
    // A constructor's arguments are the end of its code.
    if (kind === "create") frame.code = frame.code.markedAs(marks.add({ supplier: { party: sender, as: "argument" } }));
    const outcome = await this.follow(frame, run);
    const { ok, output } = outcome;
    if (ok && kind === "create")
      await this.storage.noteImmutables(address, output, this.sources?.recognise(output.toHex()));
    else if (ok && !message.isStatic) {
      const answered = await this.taskManager.handlesAmong(output.words());
      if (answered.length > 0)
        this.journal.append(notes.returned, { address, handles: answered, output: output.bytes, isOutermost: !parent });
      if (handover) Object.assign(handover, { answered, operations: notes.operations.slice(firstOperation) });
    }
    if (parent === undefined) {
      for (const [index, word] of ok && kind === "call" ? output.words().entries() : [])
        this.noteShown(word, output.markOfWord(32 * index));
      return outcome;
    }
    const supplier = { party: address, as: "result", call: this.places.roughly(parent) } as const;
    return { ...outcome, output: marks.handOver(output, () => supplier) };
  }

  async storing(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void> {
    if (frame.message.address !== TASK_MANAGER) await this.storage.noteWrite(frame, slot, word, mark);
  }

  loaded({ message }: Frame, slot: Slot, word: bigint): Mark {
    if (message.address === TASK_MANAGER) return 0;
    const mark = this.storage.noteRead(message.address, slot, word);
    if (!mayBeHandle(word)) return 0;
    if (mark !== undefined || slot.isTransient) return mark ?? 0;
    const earlier = this.memory.suppliers.get(slot.key);
    if (!this.slotOrigins.has(slot.key)) this.slotOrigins.set(slot.key, { slot: slot.key });
    const supplier = earlier?.word === word ? earlier.supplier : undefined;
    return this.marks.add({ supplier, origin: this.slotOrigins.get(slot.key) });
  }

  /**
   * To be called when the transaction has ended, and before the next begins.
   * @param isMined Whether later transactions are to know what this one stored.
   */
  async finish(isMined = true): Promise<Recording> {
    if (this.stubbed.length > 0) throw new NotReplayed(NOT_THE_MOCK);
    const stores: Store[] = [];
    for (const { mark, ...kept } of this.storage.remaining()) {
      const { handle, place, slot } = kept;
      const access = await this.taskManager.access(handle, place.address);
      const isUsable = access.persisted || access.public;
      stores.push({ ...kept, origin: this.marks.of(mark).origin, isUsable, isGrantable: isUsable || access.transient });
      if (!isMined || slot === undefined) continue;
      const suspicion = isUsable ? await this.supplies.suspect({ handle, mark }, place.address) : undefined;
      this.remember(slotKey(slot.address, slot.index), suspicion);
    }
    const { payments, logs } = this.machine;
    const isInEvent = (handle: bigint, of?: string): boolean =>
      logs.some(
        ({ address, topics, data }) =>
          (of ? address === of : address !== TASK_MANAGER) && (topics.join() + data).includes(toWord(handle).slice(2)),
      );
    const { slots, reads } = this.storage;
    const overwritten = this.storage.overwritten.map(({ handle, mark, slot }) => ({
      handle,
      origin: this.marks.of(mark).origin,
      key: slotKey(slot!.address, slot!.index),
    }));
    const { values } = this.taskManager;
    return { ...this.notes, stores, overwritten, payments, slots, reads, values, paths: this.paths, isInEvent };
  }

  private remember(key: string, suspicion?: Suspicion): void {
    const { journal, suppliers } = this.memory;
    if (suspicion !== undefined && !suspicion.checkedOther && suspicion.handover === undefined) {
      const { party, as } = suspicion.supplier;
      journal.set(suppliers, key, { word: suspicion.handle, supplier: { party, as, earlier: true } });
    } else if (suppliers.get(key) !== undefined) journal.set(suppliers, key, undefined);
  }

  private async follow(frame: Frame, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    frame.trail = [];
    this.noteCall(frame.message, frame.trail);
    frame.onEmit = (word, mark) => this.noteShown(word, mark, this.machine.logs.length);
    this.paths.watch(frame);
    frame.onMatch = (word, marks) => mayBeHandle(word) && this.supplies.equate(frame.message.address, word, marks);
    const outcome = await run(frame);
    if (outcome.ok) this.places.settle(frame);
    return outcome;
  }

  private noteCall(message: Message, trail: number[] = []): void {
    const { address, sender, input } = message;
    const code = () => this.places.codeOf({ message });
    this.journal.append(this.notes.calls, { address, sender, data: input.bytes, trail, code });
  }

  private noteShown(handle: bigint, mark: Mark, log?: number): void {
    const { origin } = this.marks.of(mark);
    if (origin !== undefined) this.journal.append(this.notes.shown, { handle, origin, log });
  }

  private async handoverIn({ address: to, parent, input, isStatic }: Message): Promise<Handover | undefined> {
    const given = parent?.trail === undefined || isStatic ? [] : await this.taskManager.handlesAmong(input.words(4));
    if (given.length === 0) return undefined;
    const place = this.places.of(parent!, { name: "call", selector: input.bytes.toString("hex", 0, 4) });
    return this.journal.append(this.notes.handovers, { place, to, given, answered: [], operations: [] });
  }

  private async callTaskManager(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { parent, sender, input } = message;
    const call = sender === TASK_MANAGER ? undefined : decodeTaskCall(input);
    if (!(await this.taskManager.isMock())) {
      if (call && parent) this.noteStubbed(call, parent);
      return run(new Frame(message));
    }
    this.noteCall(message);
    const used = call?.kind === "operation" ? call.operands : call?.kind === "grant" ? [call.subject] : [];
    // Asked first, since the call may be the very grant that gives the supplier access.
    const suspicions: Array<Suspicion | undefined> = [];
    for (const argument of used) suspicions.push(await this.supplies.suspect(argument, sender));

    const outcome = await run(new Frame({ ...message, input: input.markedAs(0) }));
    if (!outcome.ok || call === undefined) return outcome;
    if (call.kind === "readings") await this.noteReadings(call, outcome.output, parent);
    if (call.kind === "readings" || parent === undefined) return outcome;

    const use = await this.note(call, outcome.output, parent);
    for (const { handle, mark } of used) {
      await this.taskManager.learn(handle);
      if (this.marks.of(mark).supplier !== undefined) this.journal.set(this.notes.supplied, handle, sender);
    }
    for (const [operand, suspicion] of suspicions.entries()) {
      if (suspicion === undefined || suspicions.slice(0, operand).some((each) => each?.handle === suspicion.handle))
        continue;
      this.journal.append(this.notes.foreignUses, { ...suspicion, use: use!, operand });
      this.supplies.settle(suspicion.handover?.place.address ?? sender, suspicion.handle);
    }
    const isMade = call.kind === "operation" || call.kind === "inputs";
    return isMade ? { ...outcome, output: outcome.output.markedAs(this.marks.add({ origin: {} })) } : outcome;
  }

  private noteStubbed(call: TaskCall, caller: Frame): void {
    if (call.kind === "question" || call.kind === "receipt") return;
    const name =
      "name" in call ? call.name : "grant" in call ? call.grant : call.kind === "inputs" ? "input" : "reading";
    this.journal.append(this.stubbed, this.places.of(caller, { name }));
  }

  private async note(call: TaskCall, output: MarkedBytes, caller: Frame): Promise<Operation | Grant | undefined> {
    const { address, sender } = caller.message;
    if (call.kind === "grant") {
      const { grant: kind, subject, account } = call;
      const place = this.places.of(caller, { name: kind, forThis: account === address, forSender: account === sender });
      const { origin } = this.marks.of(subject.mark);
      return this.journal.append(this.notes.grants, { kind, handle: subject.handle, origin, account, place });
    }
    if (call.kind === "operation") {
      const { name, operands } = call;
      const handle = output.word(0);
      const place = this.places.of(caller, { name, type: typeNameOf(handle) });
      return this.noteOperation({ name, handle, operands: operands.map((operand) => operand.handle), place });
    }
    if (call.kind === "inputs") {
      const place = this.places.of(caller, { name: "input" });
      for (const handle of call.handlesIn(output)) {
        await this.noteOperation({ name: "input", handle, operands: [], account: call.account, place });
        this.supplies.settle(address, handle);
      }
    } else if (call.kind === "receipt") this.supplies.settle(address, call.handle);
    else if (call.kind === "question" && output.word(0) !== 0n) this.supplies.vouch(address, call.handle, call.account);
    return undefined;
  }

  private async noteOperation(operation: Operation): Promise<Operation> {
    await this.taskManager.learn(operation.handle);
    return this.journal.append(this.notes.operations, operation);
  }

  private async noteReadings(call: TaskCall & { kind: "readings" }, output: MarkedBytes, caller?: Frame) {
    const readings = call.readingsIn(output).filter(({ handle }) => mayBeHandle(handle));
    const place = readings.length > 0 && caller ? this.places.of(caller, { name: "reading" }) : undefined;
    for (const reading of readings) {
      await this.taskManager.learn(reading.handle);
      this.everyReading.push(this.journal.append(this.notes.readings, { ...reading, place }));
    }
  }
}
