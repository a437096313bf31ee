import { mayBeHandle } from "../../../replay/recording/task-manager";
import type { Risk, Rule } from "../../engines/calls/hook";
import type { Execution } from "../../engines/calls/world/execution";
import type { World } from "../../engines/calls/world/world";
import { leavesOf } from "../../facts/abi/calls";
import { foreignUsesIn, reachesSupplier } from "./foreign-uses";
import { withOtherHandles } from "./other-handle";

export const uncheckedHandle: Rule = {
  id: "unchecked-handle",
  summary:
    "A contract computes on, or grants, a handle from a caller's arguments or a callee's result, and that party had no access to it.",
  consequence: "a caller can use a value that is not its own",
  harm: {
    isHarmful: (handle, recording) =>
      recording.foreignUses.some((use) => use.handle === handle && reachesSupplier(use, recording)),
    isNilAtZero: true,
  },
  transaction: { check: foreignUsesIn },
  trial: { appliesTo: (_, { supplied }) => supplied.size > 0, timesAlike: 3, run: withOtherHandles },
  calls: { risksOf },
};

/** The arguments that are handles which the call used, and which its sender was never granted. */
function risksOf({ call, trace }: Execution, { state, provenance }: World): Risk[] {
  const used = new Set([
    ...trace.operations.flatMap(({ operands }) => operands),
    ...trace.grants.map(({ handle }) => handle),
  ]);
  return (call && used.size > 0 ? leavesOf(call.args) : []).flatMap((leaf) => {
    if (leaf.kind !== "word" || !mayBeHandle(leaf.word)) return [];
    const handle =
      leaf.slot === undefined ? leaf.word : (trace.writes.get(leaf.slot)?.before ?? state.peek(leaf.slot)!);
    return used.has(handle) && !provenance.wasGranted(handle, call!.from) ? { key: leaf.shape.name } : [];
  });
}
