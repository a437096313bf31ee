import { type Recording, type Store, typeNameOf } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { SourceFile } from "../../sources/source-file";
import type { Part } from "../../sources/storage/parts";
import { pathText } from "../../sources/storage/path-text";
import type { Target, Write } from "../../sources/syntax/writes";

/** An encrypted variable, member or element that a store went to. */
export interface StoredPart extends Pick<Part, "packed" | "isInList"> {
  /** As the source names it: `bids[id].amount`. */
  text: string;
  /** What `text` adds to the target. */
  path: string;
  /** The id of the variable or member. */
  variable: number;
  target: Target;
}

/** What a write stored this handle in. There are several only where its slot does not tell which. */
export function storedParts(store: Store, write: Write, recording: Recording): StoredPart[] {
  const source = store.place.stack.at(-1)!.source;
  return write.targets.flatMap((target) => {
    const candidates = target.parts.filter(({ type }) => type === typeNameOf(store.handle));
    const exact = pathWithin(target, store, recording);
    const part = candidates.find(({ path }) => path === exact?.replace(/\[\d+\]/g, "[i]"));
    return (part ? [{ ...part, path: exact! }] : candidates).map(({ path, member, packed, isInList }) => ({
      text: targetText(source, write, target) + path,
      path,
      packed,
      isInList,
      variable: member ?? target.variables[0],
      target,
    }));
  });
}

export function targetText(source: SourceFile, { isPush }: Write, target: Target): string {
  const text = source.excerpt(target);
  return isPush ? `${text}[${text}.length - 1]` : text;
}

/** What a store went to as its line writes it, with no indexes: `bids.amount`. Files of access have these names. */
export function writtenName({ place }: Store): string {
  const [target, ...others] = writeSite(place)?.write?.targets ?? [];
  const text =
    target && others.length === 0
      ? place.stack
          .at(-1)!
          .source.excerpt(target)
          .replace(/\[.*\]/, "")
      : "";
  return /^[\w$.]+$/.test(text) ? text : "another variable";
}

/** The way from what a write names to the slot of a store: `.amount`, if it assigns a whole struct. */
function pathWithin({ type }: Target, { slot }: Store, { paths }: Recording): string | undefined {
  const steps = slot === undefined ? [] : paths.of(slot).steps;
  const whole = steps.findLastIndex((step) => step.type === type);
  return whole === -1 ? undefined : pathText(steps.slice(whole + 1));
}
