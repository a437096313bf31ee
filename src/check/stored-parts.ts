import type { Part } from "../sources/syntax/layout";
import type { SourceFile } from "../sources/source-file";
import type { Target, Write } from "../sources/syntax/writes";
import { slotKey } from "../replay/evm/state";
import { type Recording, type Store, typeNameOf } from "../replay/recording/recording";
import { writeSite } from "../replay/site";

/** An encrypted variable, member or element that a store went to. */
export interface StoredPart extends Pick<Part, "packed"> {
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
    const isPlain = target.parts.length === 1 && !candidates[0]?.path.includes("[i]");
    const exact = isPlain || store.slot === undefined ? undefined : partAt(store, write, target, recording);
    return (exact ? [exact] : candidates).map(({ path, member, packed }) => ({
      text: targetText(source, write, target) + path,
      path,
      packed,
      variable: member ?? target.variables[0],
      target,
    }));
  });
}

export function targetText(source: SourceFile, { isPush }: Write, target: Target): string {
  const text = source.excerpt(target);
  return isPush ? `${text}[${text}.length - 1]` : text;
}

/** The variable that a store went to, with no indexes: `bids.amount` for `bids[id].amount`. */
export function variableName({ place }: Store): string {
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

/** Assigning a struct or an array writes all of its slots, so their pattern shows where it starts. */
function partAt(store: Store, write: Write, { parts }: Target, { slots, stores }: Recording): Part | undefined {
  const { address, index } = store.slot!;
  const written = (at: bigint) => slots.get(slotKey(address, at));
  const storeAt = (at: bigint): Store | undefined => stores.find(({ slot }) => slot && slot === written(at));
  const isOfThisWrite = (other?: Store): boolean => other === undefined || writeSite(other.place)?.write === write;
  let first = index;
  while (written(first - 1n) !== undefined && isOfThisWrite(storeAt(first - 1n))) first--;

  const listOf = ({ path }: Part): string => path.slice(0, path.lastIndexOf("[i]") + 1);
  const fitting = parts.filter((part) =>
    parts
      .filter((other) => listOf(other) === listOf(part))
      .every(({ offset, type }) => {
        const at = index + BigInt(offset - part.offset);
        const held = storeAt(at);
        return held ? isOfThisWrite(held) && typeNameOf(held.handle) === type : written(at)?.word === 0n;
      }),
  );
  // A loop leaves several of them in a row.
  const distanceOf = ({ offset }: Part): number => Number(index - first) - offset;
  const aligned = fitting.filter((part) => distanceOf(part) % part.size === 0);
  const [part, ...others] = aligned.length > 0 ? aligned : fitting;
  if (part === undefined || others.some((other) => listOf(other) !== listOf(part))) return undefined;
  return { ...part, path: part.path.replace(/\[i\](?!.*\[i\])/, `[${Math.floor(distanceOf(part) / part.size)}]`) };
}
