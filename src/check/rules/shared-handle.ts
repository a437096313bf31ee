import { PlaceFinder } from "../../replay/recording/place-finder";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { writeSite } from "../../replay/site";
import { Trail } from "../../sources/placing/trail";
import type { Position } from "../../sources/source-map";
import { innermost } from "../../sources/span";
import type { Rule } from "../engines/calls/hook";
import type { Execution } from "../engines/calls/world/execution";
import type { SlotChange } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import { looksLikeTime } from "../facts/abi/calls";
import { accountText } from "../facts/actors";
import type { Facts } from "../facts/facts";
import type { Violation } from "../model/rule";
import { describeValue } from "../model/words";

export const sharedHandle: Rule = {
  id: "shared-handle",
  summary: "A call computes a handle, and overwrites another account's record that is filed under that handle.",
  consequence: "another's record is overwritten",
  harm: { isHarmful: true, isNilAtZero: true },
  calls: {
    risksOf: (sent, world) =>
      overwritesIn(sent, world).map((each) => ({ key: each.variable, confirm: (facts) => violationOf(each, facts) })),
  },
};

/** A store over a record that another account's call filed under the same handle. */
interface Overwrite {
  write: SlotChange;
  variable: string;
  handle: bigint;
  owner: string;
}

function overwritesIn({ transaction, trace }: Execution, { provenance, actors }: World): Overwrite[] {
  const now = Number(trace.machine.surroundings.block.timestamp);
  return [...trace.writes.values()].flatMap((write) => {
    const { address, before, word } = write;
    if (before === 0n || word === 0n || before === word || looksLikeTime(word, now)) return [];
    const { variable, keys, accounts } = trace.paths.of(write);
    const handle = keys.find(
      (key) => mayBeHandle(key) && trace.operations.some(({ name, handle }) => handle === key && name !== "input"),
    );
    if (handle === undefined || accounts.some((account) => actors.has(account))) return [];
    // A record that a later call has settled is done with, and the contract may know that.
    const filing = provenance.filings.get(`${address} ${handle}`);
    return filing?.isMaker && filing.from !== transaction.from.toLowerCase()
      ? { write, variable, handle, owner: filing.from }
      : [];
  });
}

/** Nothing for a count, a sum or a list, which adds to the record and loses none of it. */
function violationOf(
  { write, handle, owner }: Overwrite,
  { recording, sources, nameOf }: Facts,
): Violation | undefined {
  const { frame, steps } = write.at;
  const place = new PlaceFinder(sources).of(frame, { name: "store" });
  const instructions = (place.code?.instructions ?? []).map((each) =>
    each?.position && isMovable(each.position) ? { ...each, position: undefined } : each,
  );
  const site = writeSite({ ...place, stack: new Trail(instructions, frame.trail!).stackAt(steps) });
  if (site?.write === undefined || site.write.isPush) return undefined;
  const { source } = site;
  const { operator, targets = [], value } = innermost(source.outline.assignments, site.write) ?? {};
  if (operator !== "=" || targets.some((target) => source.excerpt(value!).includes(source.excerpt(target))))
    return undefined;

  const message =
    `${nameOf(write.address)} files a record under the handle of ${describeValue(handle, recording.values.get(handle))}, over the one that ` +
    `${accountText(owner)} has there, which is lost. The same operations on the same values give the same handle, whoever ` +
    "asks for them. File each record under an id from a counter, and keep the handle inside it.";
  return {
    site,
    handle,
    message,
    fix: "",
    assertions: [{ kind: "unchanged", amount: { slot: write.key }, mayMove: true }],
  };
}

/** The optimizer gives a constant, or a fact such as `msg.sender`, the position of an earlier use. */
function isMovable({ source, start, end }: Position): boolean {
  return end - start < 20 && /^((msg|block|tx)\.\w+|\d\w*|true|false)$/.test(source.excerpt({ start, end }));
}
