import { resultTimeOf } from "../../../../mocks/reading/results";
import { slotKey } from "../../../../replay/evm/state";
import { typeNameOf } from "../../../../replay/recording/recording";
import { TASK_MANAGER } from "../../../../replay/recording/task-manager";
import { type Argument, type Call, type Leaf, leavesOf, withLeaf, wordLeaf } from "../../../facts/abi/calls";
import { PUBLISH } from "../../../facts/abi/functions";
import { fits } from "../../../facts/abi/shapes";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";

// No ABI says which argument is the decryption of which handle. The contract shows it, when it has the signature checked.

/** The call with the true value and signature for one that the task manager refused, if its sender may read that. */
export async function withTrueDecryption({ call, trace }: Execution, world: World): Promise<Call | undefined> {
  const leaves = placedLeaves(call!.args);

  const hexOf = (leaf: Leaf): string | undefined =>
    leaf.kind === "signature"
      ? world.chain.signatures.ofDecryption(leaf.handle, leaf.value)
      : leaf.kind === "bytes"
        ? leaf.hex
        : undefined;
  for (const { handle, value: claimed, signature } of trace.refused) {
    const at = leaves.findIndex(({ leaf }) => signature !== undefined && hexOf(leaf) === signature.slice(2));
    const value = world.state.plaintextOf(handle);
    if (at === -1 || value === undefined || !(await world.mayRead(handle, call!.from))) continue;
    const { leaf: old, element } = leaves[at];
    const signed = withLeaf(call!, at, { kind: "signature", shape: old.shape, handle, value });

    // Of several equal numbers, the value is in the same place of its list as the signature, and is just before it.
    const isRetry = old.kind === "signature" && old.handle === handle && old.value === value;
    const distance = (index: number): number =>
      (index < at ? at - index : index) + (leaves[index].element === element ? 0 : 2 * leaves.length);
    const [place] = [...leaves.entries()]
      .filter(([, { leaf }]) => leaf.kind === "word" && leaf.word === claimed && fits(leaf.shape, value))
      .sort(([a], [b]) => distance(a) - distance(b));
    if (claimed === value) return isRetry ? undefined : signed;
    if (place !== undefined) return withLeaf(signed, place[0], wordLeaf(place[1].leaf.shape, value));
  }
  return undefined;
}

/**
 * For a call that never had its signature checked: the same with the true decryption of each public value that it read,
 * in the number before that signature.
 */
export function withUncheckedDecryptions({ call, trace }: Execution, { state, provenance }: World): Call[] {
  const leaves = leavesOf(call!.args);
  const at = leaves.findIndex(({ kind, shape }) => kind === "bytes" && /sig|proof/i.test(shape.name));
  if (at === -1 || trace.decrypted.length + trace.refused.length > 0) return [];
  const handles = new Set(trace.loads.flatMap(({ word }) => (provenance.published.has(word) ? word : [])));
  return [...handles].flatMap((handle) => {
    const value = state.plaintextOf(handle)!;
    const place = leaves.findLastIndex(({ kind, shape }, index) => index < at && kind === "word" && fits(shape, value));
    if (place === -1) return [];
    const signed = withLeaf(call!, at, { kind: "signature", shape: leaves[at].shape, handle, value });
    return withLeaf(signed, place, wordLeaf(leaves[place].shape, value));
  });
}

/** For a call with no signature that follows a revealing: the same with the revealed value in an argument of its type. */
export function withRevealedValues({ call, trace }: Execution, { state, provenance }: World): Call[] {
  if (trace.decrypted.length + trace.refused.length > 0) return [];
  return provenance
    .awaitedBy(trace)
    .flatMap((handle) =>
      leavesOf(call!.args).flatMap(({ kind, shape }, at) =>
        kind === "word" && `e${shape.type}` === typeNameOf(handle)
          ? withLeaf(call!, at, wordLeaf(shape, state.plaintextOf(handle)!))
          : [],
      ),
    );
}

/** For a call that asked the task manager for a result too early: when it will be there, or the call that brings it. */
export async function awaitedResult({ call, trace }: Execution, world: World): Promise<number | Call | undefined> {
  const { handle } = trace.refused.find(({ signature }) => signature === undefined) ?? {};
  const value = handle === undefined ? undefined : world.state.plaintextOf(handle);
  if (handle === undefined || value === undefined) return undefined;
  const time = await resultTimeOf(handle, (slot) => world.state.load(slotKey(TASK_MANAGER, slot)));
  if (time !== undefined) return time > call!.time ? time : undefined;
  if (!(await world.mayRead(handle, call!.from))) return undefined;
  const [first, second, shape] = PUBLISH.shapes;
  const args: Argument[] = [
    wordLeaf(first, handle),
    wordLeaf(second, value),
    { kind: "signature", shape, handle, value },
  ];
  return { ...call!, to: TASK_MANAGER, fn: PUBLISH, args, value: 0n, funds: undefined };
}

/** Each leaf, with its index in the list around it. */
function placedLeaves(args: Argument[], element?: number, isList = false): Array<{ leaf: Leaf; element?: number }> {
  return args.flatMap((arg, index) => {
    const place = isList ? index : element;
    return arg.kind === "parts"
      ? placedLeaves(arg.parts, place, arg.shape.kind === "list")
      : { leaf: arg, element: place };
  });
}
