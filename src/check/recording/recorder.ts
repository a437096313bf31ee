import { toWord } from "../../protocol/handle";
import type { ProjectSources } from "../../sources/project-sources";
import { Frame, type Message } from "../evm/frame";
import type { Machine, Observer, Outcome, Slot } from "../evm/machine";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import { PlaceFinder } from "./place-finder";
import {
  type ForeignUse,
  type Grant,
  type Operation,
  type Recording,
  type Store,
  type Supplier,
  typeNameOf,
} from "./recording";
import type { StoredSuppliers } from "./stored-suppliers";
import {
  type Argument,
  decodeTaskCall,
  mayBeHandle,
  TASK_MANAGER,
  type TaskCall,
  TaskManagerView,
} from "./task-manager";

interface Written {
  word: bigint;
  mark: Mark;
  /** Set for a handle in storage. */
  store?: Omit<Store, "isUsable">;
}

/**
 * Watches one replayed transaction. It marks each word that a contract is handed with who handed it over, so that a
 * handle from a caller is told apart from an equal one that the contract had of its own.
 */
export class Recorder implements Observer {
  readonly taskManager: TaskManagerView;
  private readonly places: PlaceFinder;

  private readonly operations: Operation[] = [];
  private readonly grants: Grant[] = [];
  private readonly foreignUses: ForeignUse[] = [];
  private readonly values = new Map<bigint, bigint>();
  private readonly written = new Map<string, Written>();
  /** A mark is an index here, plus one. */
  private readonly suppliers: Supplier[] = [];
  /** By contract and handle: how far the contract has made sure of it. */
  private readonly assurances = new Map<string, "settled" | "checkedOther">();

  constructor(
    private readonly machine: Machine,
    sources: ProjectSources,
    private readonly stored: StoredSuppliers,
  ) {
    this.taskManager = new TaskManagerView(machine);
    this.places = new PlaceFinder(sources);
  }

  async call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { address, sender, parent, kind } = message;
    if (address === TASK_MANAGER) return this.callTaskManager(message, run);

    // Words keep their marks within one contract: through its proxy, its libraries and its calls to itself.
    const isWithin = parent?.message.address === address;
    const given = isWithin ? 0 : this.markFor({ party: sender, as: "argument" });
    const frame = new Frame(isWithin ? message : { ...message, input: message.input.markedAs(given) });
    // A constructor's arguments are the end of its code.
    if (kind === "create") frame.code = frame.code.markedAs(given);
    frame.trail = [];
    // A word that equals one of the contract's own is as good as that one.
    frame.onMatch = (word) => mayBeHandle(word) && this.assure(address, word, "settled");

    const { ok, output } = await run(frame);
    if (ok) this.places.settle(frame);
    if (ok && kind === "create") await this.noteImmutables(frame, output);
    if (isWithin || parent === undefined) return { ok, output };
    const call = this.places.roughly(parent);
    return { ok, output: output.markedAs(this.markFor({ party: address, as: "result", call })) };
  }

  async storing(frame: Frame, slot: Slot, word: bigint, mark: Mark): Promise<void> {
    const { address } = frame.message;
    if (address === TASK_MANAGER) return;
    const { state } = this.machine;
    const key = keyOf(address, slot);
    const entry: Written = { word, mark };
    if (!slot.isTransient && mayBeHandle(word) && (await this.learn(word))) {
      const replaced = this.written.get(key)?.store?.replaced ?? (await state.load(address, slot.index));
      entry.store = { handle: word, replaced, place: this.places.of(frame, { name: "store", type: typeNameOf(word) }) };
    }
    state.set(this.written, key, entry);
  }

  loaded({ message }: Frame, slot: Slot, word: bigint): Mark {
    if (message.address === TASK_MANAGER || !mayBeHandle(word)) return 0;
    const key = keyOf(message.address, slot);
    const supplier = this.stored.find(key, word);
    return this.written.get(key)?.mark ?? (supplier === undefined ? 0 : this.markFor(supplier));
  }

  /** To be called when the transaction has ended, and before the next begins. */
  async finish(): Promise<Recording> {
    const stores: Store[] = [];
    for (const [key, { word, mark, store }] of this.written) {
      if (store === undefined) continue;
      const { address } = store.place;
      const access = await this.taskManager.access(word, address);
      const isUsable = access.persisted || access.public;
      stores.push({ ...store, isUsable });

      const isOpen = isUsable && !this.assurances.has(`${address}:${word}`);
      const supplier = isOpen ? await this.supplierWithoutAccess({ handle: word, mark }) : undefined;
      const remembered = supplier && { party: supplier.party, as: supplier.as, earlier: true };
      this.stored.note(key, { block: this.machine.state.block + 1, word, supplier: remembered });
    }
    const { operations, grants, foreignUses, values } = this;
    const logs = this.machine.logs.filter(({ address }) => address !== TASK_MANAGER);
    const isInEvent = (handle: bigint): boolean =>
      logs.some(({ topics, data }) => (topics.join() + data).includes(toWord(handle).slice(2)));
    return { operations, grants, stores, foreignUses, values, isInEvent };
  }

  private async callTaskManager(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const call = decodeTaskCall(message.input);
    // Asked first, since the call may be the very grant that gives the supplier access.
    const used = call?.kind === "operation" ? call.operands : call?.kind === "grant" ? [call.subject] : [];
    const suppliers: Array<Supplier | undefined> = [];
    for (const argument of used) suppliers.push(await this.supplierWithoutAccess(argument));

    const outcome = await run(new Frame({ ...message, input: message.input.markedAs(0) }));
    const { parent, sender } = message;
    if (!outcome.ok || call === undefined || parent === undefined || sender === TASK_MANAGER) return outcome;

    const use = await this.note(call, outcome.output, parent);
    for (const [index, { handle }] of used.entries()) {
      await this.learn(handle);
      const [supplier, assurance] = [suppliers[index], this.assurances.get(`${sender}:${handle}`)];
      if (supplier === undefined || assurance === "settled") continue;
      this.machine.state.append(this.foreignUses, {
        handle,
        supplier,
        use: use!,
        checkedOther: assurance !== undefined,
      });
      this.assure(sender, handle, "settled");
    }
    return outcome;
  }

  private async note(call: TaskCall, output: MarkedBytes, caller: Frame): Promise<Operation | Grant | undefined> {
    const { address, sender } = caller.message;
    if (call.kind === "grant") {
      const { grant: kind, subject, account } = call;
      const place = this.places.of(caller, { name: kind, forThis: account === address, forSender: account === sender });
      this.machine.state.append(this.grants, { kind, handle: subject.handle, account, place });
      return this.grants.at(-1);
    }
    if (call.kind === "operation") {
      const [{ name, operands }, handle] = [call, output.word(0)];
      const place = this.places.of(caller, { name, type: typeNameOf(handle) });
      return this.noteOperation({ name, handle, operands: operands.map((operand) => operand.handle), place });
    }
    if (call.kind === "inputs") {
      const place = this.places.of(caller, { name: "input" });
      const [first, count] = call.isBatch ? [64, Number(output.word(32))] : [0, 1];
      for (let index = 0; index < count; index++) {
        const handle = output.word(first + 32 * index);
        await this.noteOperation({ name: "input", handle, operands: [], place });
        this.assure(address, handle, "settled");
      }
    } else if (call.kind === "receipt") this.assure(address, call.handle, "settled");
    else if (output.word(0) !== 0n && call.account !== address) this.assure(address, call.handle, "checkedOther");
    return undefined;
  }

  private async noteOperation(operation: Operation): Promise<Operation> {
    this.machine.state.append(this.operations, operation);
    await this.learn(operation.handle);
    return operation;
  }

  /** An immutable is kept in the code, and needs access as much as a slot does. */
  private async noteImmutables({ message: { address } }: Frame, code: MarkedBytes): Promise<void> {
    for (const { handle, place } of this.operations) {
      if (place.address !== address || !code.bytes.includes(toWord(handle).slice(2), 0, "hex")) continue;
      const entry = { word: handle, mark: 0, store: { handle, replaced: 0n, place } };
      this.machine.state.set(this.written, `${address}:code:${handle}`, entry);
    }
  }

  private async supplierWithoutAccess({ handle, mark }: Argument): Promise<Supplier | undefined> {
    if (mark === 0) return undefined;
    const supplier = this.suppliers[mark - 1];
    return Object.values(await this.taskManager.access(handle, supplier.party)).includes(true) ? undefined : supplier;
  }

  /** Reads a handle's plaintext, and tells whether it has one. */
  private async learn(handle: bigint): Promise<boolean> {
    const value = this.values.get(handle) ?? (await this.taskManager.plaintext(handle));
    if (value !== undefined) this.values.set(handle, value);
    return value !== undefined;
  }

  private assure(contract: string, handle: bigint, assurance: "settled" | "checkedOther"): void {
    const key = `${contract}:${handle}`;
    if (this.assurances.get(key) !== "settled") this.machine.state.set(this.assurances, key, assurance);
  }

  private markFor(supplier: Supplier): Mark {
    return this.suppliers.push(supplier);
  }
}

function keyOf(address: string, { index, isTransient }: Slot): string {
  return `${address}:${isTransient ? "transient" : "storage"}:${toWord(index)}`;
}
