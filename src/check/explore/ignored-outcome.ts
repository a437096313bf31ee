import { typeOf } from "../../protocol/handle";
import { FheTypes } from "../../protocol/fhe-types";
import { placed } from "../finding";
import { type Handover, madeFrom, type Operation, type Recording, typeNameOf } from "../../replay/recording/recording";
import { freshName } from "../rules/rule";
import type { Scene } from "../scene";
import { handoverSite } from "../../replay/site";
import type { Suspect } from "./suspect";

/** The calls whose answer the caller dropped, while it stored something made from what it asked for. */
export function droppedAnswers(scene: Scene): Suspect[] {
  const { recording } = scene;
  return recording.handovers.flatMap((handover) => {
    const { place, given, answered, operations } = handover;
    if (answered.length === 0 || heedsOutcome(handover, recording)) return [];
    const own = recording.operations.filter((operation) => operation.place.address === place.address);
    return [...new Set(given)].flatMap((asked) => {
      const made = madeFrom(asked, own);
      const isStored = recording.stores.some(
        (store) => store.place.address === place.address && made.has(store.handle),
      );
      const answer = answered.find((each) => isOutcomeOf(each, asked, operations));
      return isStored && answer !== undefined ? suspectOf(handover, asked, answer, scene) : [];
    });
  });
}

/** Whether the caller did anything with what the call computed. A new balance tells as much as the answer does. */
function heedsOutcome({ place: { address }, operations: within }: Handover, recording: Recording): boolean {
  const { operations, grants, stores, handovers, returned, readings, isInEvent } = recording;
  const computed = within.filter(({ operands, place }) => operands.length > 0 && place.address !== address);
  const touched = new Set([
    ...operations.flatMap(({ place, operands }) => (place.address === address ? operands : [])),
    ...[...grants, ...stores, ...readings].flatMap(({ place, handle }) => (place?.address === address ? handle : [])),
    ...handovers.flatMap(({ place, given }) => (place.address === address ? given : [])),
    ...returned.flatMap((each) => (each.address === address ? each.handles : [])),
  ]);
  // Equal computations give one handle, so the caller may have made the same for itself.
  const own = new Set(operations.flatMap(({ place, handle }) => (place.address === address ? handle : [])));
  return computed.some(({ handle }) => !own.has(handle) && (touched.has(handle) || isInEvent(handle, address)));
}

/** Whether an answer says how much of what was asked for was done: all or part of it, or the flag that chose. */
function isOutcomeOf(answer: bigint, asked: bigint, operations: Operation[]): boolean {
  const passing = new Set([asked]);
  for (const { name, handle, operands } of operations) {
    const carried = name === "select" ? operands.slice(1) : name === "sub" ? operands.slice(0, 1) : operands;
    if (/^(select|min|and|mul|sub|cast)$/.test(name) && carried.some((operand) => passing.has(operand)))
      passing.add(handle);
  }
  if (typeOf(answer) === typeOf(asked)) return answer !== asked && passing.has(answer);
  const chooses = ({ name, handle, operands }: Operation): boolean =>
    name === "select" && operands[0] === answer && passing.has(handle);
  return typeOf(answer) === FheTypes.Bool && operations.some(chooses);
}

function suspectOf(handover: Handover, asked: bigint, answer: bigint, { recording, nameOf }: Scene): Suspect[] {
  const { place, to, operations } = handover;
  const [site, type] = [handoverSite(handover), typeNameOf(answer)];
  const isFlag = typeOf(answer) !== typeOf(asked);
  // What the test saw must be the whole amount or none: a fee or a quote is always less, and is no outcome.
  const { name: last } = operations.find(({ handle }) => handle === answer) ?? {};
  if (!isFlag && recording.values.get(answer) !== recording.values.get(asked) && last !== "select") return [];

  const name = isFlag ? freshName(site, "done", "succeeded") : freshName(site, "moved", "answered");
  const text = (span?: { start: number; end: number }): string | undefined => span && site!.source.excerpt(span);
  const call = text(site?.call) ?? "…";
  const received = site?.call?.resultType.startsWith("shared")
    ? `FHE.receiveE${type.slice(1)}FromCall(${call}, address(${text(site.call.callee)}))`
    : call;
  const mayUse = recording.grants.some(
    ({ handle, account = place.address }) => handle === answer && account === place.address,
  );
  const message =
    `${nameOf(place.address)} drops that answer, and stores a value made from what it asked for. ` +
    (isFlag
      ? `Select on \`${name}\`, so that nothing is stored when it is false.`
      : `Store what is made from \`${name}\` instead.`) +
    (mayUse
      ? ""
      : ` ${nameOf(to)} must first let its caller use the answer, with FHE.allowTransient(value, msg.sender).`);
  return placed({ rule: "ignored-outcome", site, handle: answer, message, fix: `${type} ${name} = ${received};` }).map(
    (suspect) => ({ ...suspect, asked, parties: [nameOf(place.address), nameOf(to)] }),
  );
}
