import { keccak256, toBeHex } from "ethers";
import type { Scene } from "../../check/scene";
import { storedParts, targetText } from "../../check/stored-parts";
import { toWord } from "../../protocol/handle";
import { shortAddress } from "../../protocol/short-address";
import { Recorder } from "../../replay/recording/recorder";
import { type Store, typeNameOf } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { StorageShape } from "../../sources/syntax/storage-shape";

/** An array that seems longer starts somewhere else. */
const LONGEST_ARRAY = 1n << 48n;

/** Also notes the keys of mappings, which a slot alone does not give away. */
export class KeyRecorder extends Recorder {
  /** By the mapping's slot: the slot of each key's entry. */
  readonly entries = new Map<bigint, Map<bigint, bigint>>();

  override call(...[message, run]: Parameters<Recorder["call"]>): ReturnType<Recorder["call"]> {
    return super.call(message, (frame) => {
      const { onKey } = frame;
      frame.onKey = (hash, keyAndSlot) => {
        const mapping = keyAndSlot.word(32);
        this.entries.set(mapping, (this.entries.get(mapping) ?? new Map()).set(keyAndSlot.word(0), hash));
        onKey?.(hash, keyAndSlot);
      };
      return run(frame);
    });
  }
}

export interface VariableName {
  /** `orders[3].amount` */
  name: string;
  /** The keys in it that are addresses, in full. */
  accounts: string[];
}

/** By the contract's declarations if they lead to the slot, and else by the line that wrote it. */
export function variableNameOf(store: Store, scene: Scene, { entries }: KeyRecorder): VariableName {
  const { slot, place } = store;
  const write = writeSite(place)?.write;
  const seen = [...entries.keys(), ...[...scene.recording.slots.values()].map(({ index }) => index)];
  const written = write?.targets.flatMap(({ variables, parts }) => [...variables, ...parts.map((p) => p.member)]);

  /** @param declaration The last variable or member on the way. It must be one that the line writes. */
  function pathIn(shape: StorageShape, at: bigint, declaration?: number): VariableName | undefined {
    if (shape.kind === "value") {
      const isIt = at === slot?.index && shape.type === typeNameOf(store.handle);
      return isIt && (write === undefined || isWritten(declaration)) ? { name: "", accounts: [] } : undefined;
    }
    for (const step of stepsIn(shape, at)) {
      const rest = pathIn(step.shape, step.at, step.id ?? declaration);
      if (rest) return { name: step.text + rest.name, accounts: [step.account ?? [], rest.accounts].flat() };
    }
    return undefined;
  }

  // A write through a storage pointer to a list names only the pointer, which is no declaration of the contract's.
  const declared = new Set(scene.contractsAt(place.address).flatMap(({ storage }) => declarationsIn(storage)));
  const isWritten = (id?: number): boolean => written!.includes(id) || !written!.some((each) => declared.has(each!));

  function stepsIn(shape: Exclude<StorageShape, { kind: "value" }>, at: bigint): Step[] {
    if (shape.kind === "struct")
      return shape.members.map(({ id, name, offset, shape }) => ({
        text: `.${name}`,
        shape,
        at: at + BigInt(offset),
        id,
      }));
    if (shape.kind === "mapping") {
      if (/^t_(string|bytes_)/.test(shape.keyType)) return [];
      return [...(entries.get(at) ?? [])].map(([key, entry]) => ({
        ...keyStep(key, shape.keyType),
        shape: shape.value,
        at: entry,
      }));
    }
    const start = shape.length ? at : BigInt(keccak256(toWord(at)));
    const size = BigInt(shape.size);
    const end = start + size * (shape.length ? BigInt(shape.length) : LONGEST_ARRAY);
    const indexes = new Set(seen.filter((each) => each >= start && each < end).map((each) => (each - start) / size));
    return [...indexes].map((index) => ({ text: `[${index}]`, shape: shape.element, at: start + index * size }));
  }

  for (const { storage } of scene.contractsAt(place.address).toReversed()) {
    const found = storage && pathIn(storage, 0n);
    if (found) return { ...found, name: found.name.slice(1) };
  }
  return nameAsWritten(store, scene);
}

interface Step {
  text: string;
  account?: string;
  shape: StorageShape;
  at: bigint;
  id?: number;
}

function declarationsIn(shape?: StorageShape): number[] {
  if (shape === undefined || shape.kind === "value") return [];
  if (shape.kind === "struct") return shape.members.flatMap((member) => [member.id, ...declarationsIn(member.shape)]);
  return declarationsIn(shape.kind === "mapping" ? shape.value : shape.element);
}

/** For an immutable, namespaced storage, a key that is a string, and code with no source. */
function nameAsWritten(store: Store, { recording }: Scene): VariableName {
  const { slot, place } = store;
  const write = writeSite(place)?.write;
  const source = place.stack.at(-1)?.source;
  const text = write && (storedParts(store, write, recording)[0]?.text ?? targetText(source!, write, write.targets[0]));
  if (slot === undefined) return { name: text ?? "an immutable", accounts: [] };

  const keys = recording.keysOf(slot.index).map((key) => keyStep(key));
  const accounts = keys.flatMap(({ account }) => account ?? []);
  const where = `slot ${numberText(slot.index)}`;
  if (text === undefined) return { name: where, accounts };
  const parts = text.replace(/^\$\./, "").split(/\[(?:[^[\]]|\[[^[\]]*\])*\]/);
  if (parts.length !== keys.length + 1) return { name: `${text} (${where})`, accounts };
  return { name: parts.map((part, index) => part + (keys[index]?.text ?? "")).join(""), accounts };
}

/** With no type, a key is taken for what its size suggests. */
function keyStep(key: bigint, type?: string): Pick<Step, "text" | "account"> {
  const isAddress = key >> 160n === 0n && (type ? /^t_(address|contract)/.test(type) : key >> 128n !== 0n);
  if (isAddress) return { text: `[${shortAddress(toBeHex(key, 20))}]`, account: toBeHex(key, 20) };
  if (type === "t_bool") return { text: `[${key !== 0n}]` };
  return { text: `[${type?.startsWith("t_int") ? BigInt.asIntN(256, key) : numberText(key)}]` };
}

function numberText(number: bigint): string {
  const word = toWord(number);
  return number >> 128n === 0n ? String(number) : `${word.slice(0, 10)}…${word.slice(-4)}`;
}
