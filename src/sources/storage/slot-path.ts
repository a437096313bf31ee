import { type Preimage, regionOf, type StorageLayout } from "./layout";
import { elementsPerSlot, type StorageType } from "./types";

/** One step on the way to a slot. `type` is what it leads to, if the source says. */
export type PathStep = { type?: StorageType } & (
  | { kind: "variable"; name?: string; slot: bigint }
  | { kind: "member"; name?: string; slot: bigint }
  | { kind: "index"; index: bigint; isInList: boolean }
  | { kind: "key"; key: bigint; bytes: Buffer; keyType?: StorageType; account?: string }
);

/** What a slot is to its contract, as `orders[3].amount` is. Where several values share the slot, it is the first. */
export interface SlotPath {
  steps: PathStep[];
  /** The same for every key and index: for all amounts of `orders`. It is not for showing. */
  variable: string;
  /** The same for all that one mapping files under the same keys: for all members of `orders`. */
  mapping: string;
  /** Of the mappings that lead to it, outermost first. */
  keys: bigint[];
  /** Those of the keys that are addresses, in lower case. */
  accounts: string[];
  /** Whether it is in an element of a dynamic array, with no mapping in between. */
  isInList: boolean;
}

/** For a word whose type no source declares. No encrypted number is this large, and few addresses are smaller. */
export function looksLikeAddress(word: bigint): boolean {
  return word >> 160n === 0n && word >> 128n !== 0n;
}

/**
 * Goes by declared types as far as they lead, and else by the hashes alone.
 * @param layouts Of the contracts whose code has run on this storage. The first that has the slot counts.
 * @param hashed What the transaction has hashed, by `regionOf` the hash.
 */
export function slotPathOf(slot: bigint, layouts: StorageLayout[], hashed: Map<bigint, Preimage>): SlotPath {
  const path: SlotPath = { steps: [], variable: "", mapping: "", keys: [], accounts: [], isInList: false };
  path.steps = stepsTo(slot, layouts, hashed);
  for (const step of path.steps) {
    path.variable += step.kind === "variable" || step.kind === "member" ? `.${step.slot.toString(16)}` : "[]";
    if (step.kind === "index") path.isInList ||= step.isInList;
    if (step.kind !== "key") continue;
    path.mapping = path.variable;
    path.isInList = false;
    path.keys.push(step.key);
    if (step.account !== undefined) path.accounts.push(step.account);
  }
  return path;
}

function stepsTo(slot: bigint, layouts: StorageLayout[], hashed: Map<bigint, Preimage>): PathStep[] {
  for (const { roots } of layouts) {
    const root = roots.find((each) => slot >= each.slot && slot < each.slot + each.type.slots);
    if (root === undefined) continue;
    const [member, ...rest] = stepsInto(root.type, slot - root.slot) as [PathStep & { kind: "member" }];
    return [{ ...member, kind: "variable", slot: root.slot + member.slot }, ...rest];
  }

  let preimage = hashed.get(regionOf(slot));
  for (const layout of layouts) preimage ??= layout.constantPreimageOf(slot);
  if (preimage === undefined || preimage.hash > slot) return [{ kind: "variable", slot }];
  const outer = stepsTo(preimage.parent, layouts, hashed);
  return [...outer, ...stepsAfterHash(outer.at(-1)!.type, preimage.key, slot - preimage.hash)];
}

/** @param offset In slots, from the hash. */
function stepsAfterHash(parent: StorageType | undefined, key: Buffer, offset: bigint): PathStep[] {
  if (parent?.kind === "mapping" && offset < parent.value.slots)
    return [{ ...keyStep(key, parent.key), type: parent.value }, ...stepsInto(parent.value, offset)];
  if (parent?.kind === "array" && key.length === 0) return stepsIntoArray(parent.element, offset, true);
  if (key.length === 0) return [{ kind: "index", index: offset, isInList: true }];
  return offset === 0n ? [keyStep(key)] : [keyStep(key), { kind: "member", slot: offset }];
}

/** Through structs and fixed arrays, to a value or to what is the parent of a hash. */
function stepsInto(type: StorageType, offset: bigint): PathStep[] {
  if (type.kind === "array" && type.length !== undefined) return stepsIntoArray(type.element, offset, false);
  if (type.kind !== "struct") return [];
  const member = type.members.findLast((each) => each.slot <= offset && each.offset === 0)!;
  const step: PathStep = { kind: "member", name: member.name, slot: member.slot, type: member.type };
  return [step, ...stepsInto(member.type, offset - member.slot)];
}

function stepsIntoArray(element: StorageType, offset: bigint, isInList: boolean): PathStep[] {
  const index = (offset / element.slots) * elementsPerSlot(element);
  return [{ kind: "index", index, isInList, type: element }, ...stepsInto(element, offset % element.slots)];
}

function keyStep(bytes: Buffer, keyType?: StorageType): PathStep {
  const key = BigInt(`0x0${bytes.toString("hex")}`);
  const isAddress = keyType ? keyType.kind === "value" && keyType.form === "address" : looksLikeAddress(key);
  return {
    kind: "key",
    key,
    bytes,
    keyType,
    account: isAddress ? `0x${bytes.toString("hex").slice(-40).padStart(40, "0")}` : undefined,
  };
}
