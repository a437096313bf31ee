import { FheTypes } from "../../protocol/fhe-types";
import { isTriviallyEncrypted, typeOf } from "../../protocol/handle";
import { type Handover, madeFrom, type Operation, type Place, type Recording } from "../../replay/recording/recording";
import { fheCallOf } from "../../replay/site";
import { keptValues } from "../facts/kept-values";

// What is known of a value for all inputs: that it is zero or false, that it is true, or that it equals some handle.
const ZERO = 0n;
const TRUE = 1n;

export interface Zeroing {
  amount: bigint;
  /** Where zero takes the amount's place. */
  covers(place: Place): boolean;
  /** A call that has itself moved nothing, and is left out. */
  refused?: Handover;
}

/** Whether all that a transaction moves comes from one amount, so that a zero in its place refuses the whole of it. */
export function refusesAll(zeroing: Zeroing, recording: Recording): boolean {
  const { amount, refused } = zeroing;
  const { stores, grants, handovers, returned } = recording;
  const left = new Set(refused?.operations);
  const operations = recording.operations.filter((operation) => !left.has(operation));
  const callees = new Set<string>();
  const covers = (place: Place): boolean => zeroing.covers(place) || callees.has(place.address);
  for (const { place, to, given } of handovers)
    if (covers(place) && to !== refused?.to && (callees.size > 0 || given.includes(amount))) callees.add(to);

  const known = valuesWithout(amount, operations, covers, recording);
  const made = madeFrom(amount, operations);
  const knownOf = (handle: bigint): bigint => known.get(handle) ?? handle;
  const own = stores.filter(({ place }) => place.address !== refused?.to);
  const olds = new Set(own.map(({ slot }) => knownOf(slot?.before ?? ZERO)));
  const isAsked = isCallersChoice(amount, recording);
  const isUndone = own.every(({ handle, slot, place }) => {
    const now = handle === amount && covers(place) ? ZERO : knownOf(handle);
    // A record of the amount becomes zero, as it would if its caller had asked for nothing.
    return now === knownOf(slot?.before ?? ZERO) || (now === ZERO && made.has(handle) && isAsked);
  });
  // A flag would answer for zero, and not for what was asked.
  const isHarmless = (handle: bigint): boolean =>
    typeOf(handle) !== FheTypes.Bool && (knownOf(handle) === ZERO || olds.has(knownOf(handle)));
  const shown = [...keptValues(recording).keys(), ...returned.flatMap(({ handles }) => handles)];
  // The value that takes the amount's place has only the grants that are made from there on.
  const isPassedOn = [...own, ...handovers.filter((each) => each !== refused)].some(
    (each) => zeroing.covers(each.place) && ("given" in each ? each.given.includes(amount) : each.handle === amount),
  );
  return (
    isUndone &&
    shown.every((handle) => handle === amount || !made.has(handle) || isHarmless(handle)) &&
    (!isPassedOn || grants.some(({ handle, place }) => handle === amount && zeroing.covers(place))) &&
    // Two plain numbers that are equal in the test have one handle.
    new Set(operations.filter(({ name, handle }) => name === "trivialEncrypt" && handle === amount).map(fheCallOf))
      .size <= 1 &&
    !actsInClear(recording, refused?.to)
  );
}

/** Whether the transaction pays, or changes plain storage. Booking the ether that it brought is neither. */
export function actsInClear({ slots, stores, payments }: Recording, except?: string): boolean {
  const encrypted = new Set(stores.map(({ slot }) => slot));
  const changes = [...slots.values()]
    .filter((slot) => slot.address !== except && slot.word !== slot.before && !encrypted.has(slot))
    .map(({ word, before }) => word - before);
  const paid = payments.map(({ amount }) => amount).filter((amount) => amount > 0n);
  if (changes.length === 0) return paid.length > 0;
  return paid.length !== 1 || changes.some((change) => change !== paid[0]);
}

/** Whether the caller could have made it zero. */
export function isCallersChoice(amount: bigint, { operations, supplied }: Recording): boolean {
  const chosen = new Set(supplied.keys());
  for (const operation of operations) {
    const { name, handle, operands } = operation;
    const scaled =
      name === "select" ? operands.slice(1) : /^(mul|min|and)$/.test(name) ? operands : operands.slice(0, 1);
    const isScaled = /^(select|mul|min|and|cast|div|shr|square)$/.test(name) && scaled.some((each) => chosen.has(each));
    if (name === "input" || isScaled || isPlainArgument(operation)) chosen.add(handle);
  }
  return chosen.has(amount);
}

function isPlainArgument(operation: Operation): boolean {
  const call = operation.name === "trivialEncrypt" ? fheCallOf(operation) : undefined;
  return call !== undefined && call.name.startsWith("as") && !call.isConstant && /^u?int/.test(call.operands[0].type);
}

function valuesWithout(
  amount: bigint,
  operations: Operation[],
  covers: Zeroing["covers"],
  { values }: Recording,
): Map<bigint, bigint> {
  const known = new Map<bigint, bigint>();
  for (const operation of operations.filter(({ handle }) => handle !== amount)) {
    const { name, handle, place } = operation;
    const isZero = name === "trivialEncrypt" && values.get(handle) === 0n && !isPlainArgument(operation);
    const given = operation.operands.map((each) =>
      each === amount && covers(place) ? ZERO : (known.get(each) ?? each),
    );
    // A stored constant serves as the zero of a select.
    if (name === "select" && given[1] === ZERO && isTriviallyEncrypted(given[2]) && values.get(given[2]) === 0n)
      given[2] = ZERO;
    const result = isZero ? ZERO : (simplified(name, given) ?? handle);
    known.set(handle, (known.get(handle) ?? result) === result ? result : handle);
  }
  return known;
}

function simplified(name: string, [a, b, c]: bigint[]): bigint | undefined {
  if (name === "select") return a === TRUE || b === c ? b : a === ZERO ? c : undefined;
  if (/^(add|max|or|xor)$/.test(name)) return a === ZERO ? b : b === ZERO ? a : undefined;
  if (name === "sub") return b === ZERO ? a : a === b ? ZERO : undefined;
  if (/^(mul|min|and)$/.test(name)) return a === ZERO || b === ZERO ? ZERO : undefined;
  if (/^(cast|square|div|rem|shl|shr)$/.test(name)) return a === ZERO ? ZERO : undefined;
  if (name === "lte" || name === "gte") return (name === "lte" ? a : b) === ZERO ? TRUE : undefined;
  if (name === "gt" || name === "lt") return (name === "gt" ? a : b) === ZERO ? ZERO : undefined;
  return undefined;
}
