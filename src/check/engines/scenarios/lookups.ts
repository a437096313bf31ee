import { getCreateAddress, Interface } from "ethers";
import { CofheError } from "../../../protocol/cofhe-error";
import { readUint256 } from "../../../protocol/handle";
import { shortAddress } from "../../../protocol/short-address";
import { hashOfHex } from "../../../replay/evm/hashing";
import { toAddress } from "../../../replay/evm/machine";
import { MarkedBytes } from "../../../replay/evm/marked-bytes";
import type { StorageLayout } from "../../../sources/storage/layout";
import { type NamedSlot, namedSlot } from "../../../sources/storage/named-slot";
import { looksLikeAddress, type PathStep } from "../../../sources/storage/slot-path";
import type { Lookup, Variable } from "../../model/scenario";
import type { StepArgument } from "../../model/witness";
import { MOCK_PLACES } from "../calls/block-log";
import type { Execution } from "../calls/world/execution";
import type { SlotChange } from "../calls/world/tracer";
import type { World } from "../calls/world/world";
import { Unwritable } from "./actions";

/** Finds how a test gets the words that are others in each run. A `step` is the index of the one that needs them. */
export class Lookups {
  /** By step. One more is for the assertion. */
  readonly before: Lookup[][];
  /** From which step on each word is at hand. */
  private readonly known = new Map<bigint, number>();
  private readonly pending = new Set<bigint>();

  /**
   * @param chosen The handles that a caller has made for itself.
   * @param isPreset Whether the test sets a handle's value directly, and so may write the handle out.
   * @param keepsAddresses Whether it may write a contract's address out too.
   */
  constructor(
    private readonly sent: Execution[],
    private readonly world: World,
    private readonly chosen: bigint[],
    private readonly isPreset: (word: bigint) => boolean,
    private readonly keepsAddresses: boolean,
  ) {
    this.before = Array.from({ length: sent.length + 1 }, () => []);
    for (const [index, { transaction, trace }] of sent.entries())
      if (!transaction.to) this.known.set(BigInt(trace.created.at(-1)!), index + 1);
  }

  /** For a step's argument, or a mapping's key. */
  provide(arg: StepArgument, step: number): void {
    if (arg.kind === "list" || arg.kind === "struct") for (const part of arg.parts) this.provide(part, step);
    if (arg.kind === "signature") this.require(BigInt(arg.handle), step);
    if (arg.kind !== "word" && arg.kind !== "input") return;
    const word = BigInt(arg.word);
    if (word >> 160n === 0n) this.requireContract(toAddress(word), step);
    else if (this.world.state.isHandle(word)) this.require(word, step);
    // An id that a contract has hashed may have its address or the time in it. One that a call brought has not.
    else if (!this.sent.slice(0, step).some(({ transaction }) => transaction.input.includes(word.toString(16))))
      this.find(word, step);
  }

  /** Any other address is the same in each run. */
  requireContract(address: string, step: number): void {
    const isCreated = this.sent.slice(0, step).some(({ trace }) => trace.created.includes(address));
    if (isCreated && !this.find(BigInt(address), step) && !this.keepsAddresses)
      throw new Unwritable(`no variable or event has the address of the contract at ${shortAddress(address)}`);
  }

  require(handle: bigint, step: number): void {
    if (!this.find(handle, step)) throw new Unwritable("it needs a handle that no variable, event or operation has");
  }

  /** Tells whether the word can be had by then. */
  find(word: bigint, step: number): boolean {
    if ((this.known.has(word) && this.known.get(word)! <= step) || this.isPreset(word)) return true;
    // A record may be filed under the very word that it holds.
    if (this.pending.has(word)) return false;
    this.pending.add(word);
    const lookup: Lookup | undefined = this.chosen.includes(word)
      ? { kind: "chosen", word, value: this.world.state.plaintextOf(word)! }
      : (this.inStorage(word, step) ??
        this.inEvent(word, step) ??
        this.inOperation(word, step) ??
        this.byNonce(word, step) ??
        this.asHash(word, step));
    this.pending.delete(word);
    if (lookup === undefined) return false;
    this.known.set(word, step);
    this.before[step].push(lookup);
    return true;
  }

  /** @param byte One that the value has, where several share the slot. */
  variableAt(key: string, step: number, byte = 0): Variable {
    const [named] = this.sent.toReversed().flatMap(({ trace }) => {
      const use = trace.writes.get(key) ?? trace.loads.find((load) => load.key === key);
      const layout = use && this.world.contracts.at(use.address)?.storage;
      if (layout === undefined) return [];
      const { steps } = trace.paths.of(use!);
      return siblingsOf(steps, layout).flatMap((last) => {
        const path = [...steps.slice(0, -1), last];
        const found = slotAt(path, layout);
        const isEncrypted = found?.type.encrypted !== undefined;
        const hasByte = isEncrypted || (found && found.offset <= byte && byte < found.offset + found.type.bytes);
        return found?.slot === use!.index && hasByte
          ? { address: use!.address, path: path.map(partOf), isEncrypted }
          : [];
      });
    });
    if (named === undefined) throw new Unwritable("it needs a storage slot that no variable of the project names");
    this.requireContract(named.address, step);
    for (const part of named.path) if (typeof part !== "string") this.provide(part, step);
    return named;
  }

  private inStorage(word: bigint, step: number): Lookup | undefined {
    const held = new Map<string, SlotChange>(this.sent.slice(0, step).flatMap(({ trace }) => [...trace.writes]));
    const isRead = (key: string): number =>
      Number(this.sent[step]?.trace.loads.some((load) => load.key === key) === true);
    const keys = [...held.keys()].filter((key) => held.get(key)!.word === word).sort((a, b) => isRead(b) - isRead(a));
    for (const key of keys) {
      try {
        return { kind: "stored", word, variable: this.variableAt(key, step) };
      } catch (error) {
        if (!(error instanceof Unwritable)) throw error;
      }
    }
    return undefined;
  }

  private inEvent(word: bigint, step: number): Lookup | undefined {
    const logs = this.sent.slice(0, step).flatMap(({ trace }) => trace.machine.logs);
    for (const [at, log] of [...logs.entries()].reverse()) {
      const { address, topics, data } = log;
      const contract = MOCK_PLACES.has(address) ? undefined : this.world.contracts.at(address);
      if (contract === undefined || ![...topics, data].join().includes(word.toString(16))) continue;
      const abi = new Interface(contract.abi.filter(({ type }) => type === "event"));
      const parsed = abi.parseLog(log);
      const position = parsed?.args.findIndex((value) => readUint256(value) === word) ?? -1;
      if (position === -1 || !this.find(BigInt(address), step)) continue;
      const { name, signature, fragment } = parsed!;
      const isOverloaded = contract.abi.filter((each) => each.type === "event" && each.name === name).length > 1;
      const index = -logs.slice(at).filter((each) => each.address === address && each.topics[0] === topics[0]).length;
      const argument = fragment.inputs[position].name || String(position);
      return { kind: "event", word, address, event: isOverloaded ? signature : name, index, argument };
    }
    return undefined;
  }

  /** An input leaves no operation of its own, but those on it have it. */
  private inOperation(word: bigint, before: number): Lookup | undefined {
    for (const [step, { trace }] of this.sent.slice(0, before).entries()) {
      const computed = trace.operations.filter(({ name }) => name !== "input");
      const found = computed.find(({ handle, operands }) => handle === word || operands.includes(word));
      if (found === undefined) continue;
      const { name, handle, operands } = found;
      const index = computed.filter((each) => each.name === name).indexOf(found);
      return {
        kind: "operation",
        word,
        step,
        name,
        index,
        ...(handle !== word && { operand: operands.indexOf(word) }),
      };
    }
    return undefined;
  }

  /** As a key that is made of the sender's address. */
  private asHash(word: bigint, step: number): Lookup | undefined {
    const senders = this.sent.map(({ transaction }) => transaction.from.toLowerCase().slice(2));
    const [hex = senders.find((sender) => hashOfHex(sender) === word)] = this.sent.flatMap(
      ({ trace }) => trace.paths.preimageOf(word) ?? [],
    );
    if (hex === undefined || this.world.state.isHandle(word)) return undefined;
    if (hex.length % 64 !== 0) return { kind: "hash", word, parts: [{ kind: "bytes", type: "bytes", hex }] };
    const parts = MarkedBytes.fromHex(`0x${hex}`)
      .words()
      .map((each): StepArgument => {
        const type = looksLikeAddress(each) ? "address" : each >> 160n === 0n ? "uint256" : "bytes32";
        return { kind: "word", type, word: String(each) };
      });
    for (const part of parts) this.provide(part, step);
    return { kind: "hash", word, parts };
  }

  private byNonce(word: bigint, step: number): Lookup | undefined {
    const created = this.sent.slice(0, step).flatMap(({ trace }) => trace.created);
    if (!created.includes(toAddress(word))) return undefined;
    for (const factory of created)
      for (let nonce = 1; nonce <= created.length; nonce++)
        if (BigInt(getCreateAddress({ from: factory, nonce })) === word && this.find(BigInt(factory), step))
          return { kind: "created", word, factory, nonce };
    return undefined;
  }
}

/** The last step of a path leads to the first value in its slot. These are all that it could be. */
function siblingsOf(steps: PathStep[], { roots }: StorageLayout): PathStep[] {
  const last = steps.at(-1)!;
  if (last.kind === "key") return [last];
  if (last.kind === "index")
    return Array.from({ length: 32 }, (_, at) => ({ ...last, index: last.index + BigInt(at) }));
  const parents = last.kind === "variable" ? roots.map(({ type }) => type) : [steps.at(-2)?.type];
  return parents
    .flatMap((type) => (type?.kind === "struct" ? type.members : []))
    .map(({ name }) => ({ ...last, name }));
}

/** Where `getStored` would look. */
function slotAt(path: PathStep[], layout: StorageLayout): NamedSlot | undefined {
  const valueOf = (step: PathStep): unknown => {
    if (step.kind !== "key") return step.kind === "index" ? step.index : step.name;
    const { key, bytes, keyType } = step;
    if (keyType?.kind === "bytes") return keyType.isString ? bytes.toString() : `0x${bytes.toString("hex")}`;
    if (keyType?.kind !== "value") return undefined;
    if (keyType.form === "bytes") return key >> BigInt(256 - 8 * keyType.bytes);
    return keyType.form === "address" ? toAddress(key) : keyType.form === "signed" ? BigInt.asIntN(256, key) : key;
  };
  try {
    return namedSlot(layout, path.map(valueOf));
  } catch (error) {
    if (error instanceof CofheError) return undefined;
    throw error;
  }
}

function partOf(step: PathStep): Variable["path"][number] {
  if (step.kind === "index") return { kind: "word", type: "uint256", word: String(step.index) };
  if (step.kind !== "key") return step.name!;
  const { key, bytes, keyType } = step;
  if (keyType?.kind !== "value")
    return {
      kind: "bytes",
      type: keyType?.kind === "bytes" && keyType.isString ? "string" : "bytes",
      hex: bytes.toString("hex"),
    };
  const types = {
    address: "address",
    bool: "bool",
    signed: "int256",
    unsigned: "uint256",
    bytes: `bytes${keyType.bytes}`,
  };
  return { kind: "word", type: types[keyType.form], word: String(key) };
}
