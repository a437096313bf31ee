import type { Circuit, Values } from "../../circuit/circuit";
import { type Condition, hasValue } from "../../circuit/condition";
import { termOf } from "../../circuit/smt";
import { FheTypes } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import {
  ancestorsOf,
  type Handover,
  madeFrom,
  type Operation,
  type Recording,
  type Store,
  typeNameOf,
} from "../../replay/recording/recording";
import { handoverSite } from "../../replay/site";
import { freshName } from "../advice/expressions";
import { type Advice, encrypted, refusal } from "../advice/guard";
import { canName, substitutionAfter } from "../advice/substitution";
import { refusesAll } from "../advice/zeroing";
import type { Rule } from "../engines/calls/hook";
import type { HistoryCircuit, InputsHook, Meaning, PossibleViolation } from "../engines/inputs/hook";
import type { Facts } from "../facts/facts";
import { describeValue, valueText } from "../model/words";

/** What a contract asked another for, and the answer: an amount or a flag, which may say that less was done. */
export interface Outcome {
  asked: bigint;
  answer: bigint;
  /** The names of the contract that asked, and of the one that answered. */
  parties: string[];
}

const inputs: InputsHook<Outcome> = { claimsIn, meaningOf };

export const ignoredOutcome: Rule = {
  id: "ignored-outcome",
  summary:
    "A contract hands a value to another, drops an answer that can differ from it, and stores something made from what it asked for.",
  consequence: "a payment that failed is booked",
  harm: { isHarmful: true },
  inputs,
};

function claimsIn(facts: Facts): Array<PossibleViolation<Outcome>> {
  return droppedAnswers(facts).map(({ handover, outcome, booked }) => {
    const { asked, answer, parties } = outcome;
    const { explanation, ...advice } = adviceFor(handover, outcome, facts.recording);
    const message = `${parties[0]} drops that answer, and stores a value made from what it asked for. ${explanation}`;
    return {
      site: handoverSite(handover),
      handle: answer,
      message,
      ...advice,
      // A sum comes first, as a record of what was asked for may stay when the bug is mended.
      assertions: booked
        .toSorted((a, b) => Number(b.slot?.wasRead === true) - Number(a.slot?.wasRead === true))
        .map(({ handle }) => ({ kind: "other-value", handle })),
      handles: [answer, asked],
      terms: outcome,
    };
  });
}

function meaningOf(outcome: Outcome, { circuit }: HistoryCircuit): Meaning {
  const { asked, answer, parties } = outcome;
  const isShort = fallsShort(outcome, circuit);
  const describe = (values: Values): string =>
    `${parties[0]} hands ${describeValue(asked, values[circuit.indexOf(asked)])} to ${parties[1]}, which answers ${valueText(answer, values[circuit.indexOf(answer)])}.`;
  return { isShown: isShort, occurs: isShort, describe };
}

/** That the answer says that less was done than was asked for. */
export function fallsShort({ asked, answer }: Outcome, circuit: Circuit): Condition {
  const given = circuit.indexOf(asked);
  const got = circuit.indexOf(answer);
  if (typeOf(answer) !== typeOf(asked)) return hasValue(circuit, got, 0n);
  return {
    holds: (values) => values[got] !== values[given],
    smt: () => `(distinct ${termOf(circuit, got)} ${termOf(circuit, given)})`,
  };
}

/** The calls whose answer the caller dropped, while it stored something made from what it asked for. */
export function droppedAnswers(facts: Facts): Array<{ handover: Handover; outcome: Outcome; booked: Store[] }> {
  const { recording, nameOf } = facts;
  return recording.handovers.flatMap((handover) => {
    const { place, to, given, answered, operations } = handover;
    if (answered.length === 0 || heedsOutcome(handover, recording)) return [];
    const own = recording.operations.filter((operation) => operation.place.address === place.address);
    return [...new Set(given)].flatMap((asked) => {
      const made = madeFrom(asked, own);
      const booked = recording.stores.filter(
        (store) => store.place.address === place.address && made.has(store.handle),
      );
      const answer = answered.find((each) => isOutcomeOf(each, asked, operations));
      if (booked.length === 0 || answer === undefined || isFee(answer, asked, operations, recording)) return [];
      return { handover, outcome: { asked, answer, parties: [nameOf(place.address), nameOf(to)] }, booked };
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

/** Or a quote. An outcome comes from a choice, and is the whole amount in the test unless a select has made it. */
function isFee(answer: bigint, asked: bigint, operations: Operation[], { values }: Recording): boolean {
  const maker = operations.find(({ handle }) => handle === answer);
  const behind = ancestorsOf([answer], operations);
  // A small amount's fee may round to nothing.
  const hasChoice =
    [...behind].some((handle) => typeOf(handle) === FheTypes.Bool) ||
    operations.some(({ name, handle }) => behind.has(handle) && /^m(in|ax)$/.test(name));
  const isLess = values.get(answer) !== values.get(asked) && maker?.name !== "select";
  return typeOf(answer) === typeOf(asked) && (isLess || !hasChoice);
}

function adviceFor(handover: Handover, outcome: Outcome, recording: Recording): Advice {
  const { asked, answer, parties } = outcome;
  const { address } = handover.place;
  const mayUse = recording.grants.some(({ handle, account = address }) => handle === answer && account === address);
  const line = mayUse ? lineFor(handover, outcome, recording) : undefined;
  if (line !== undefined) return line;
  const isAmount = typeOf(answer) === typeOf(asked);
  const flag = isAmount ? "`FHE.eq` of the answer and what was asked for" : "the answer";
  const grant = ` ${parties[1]} must first let its caller use the answer, with FHE.allowTransient(value, msg.sender).`;
  const partly = isAmount ? " If all that moves is that amount, it is enough to book the answer in its place." : "";
  return refusal(flag, recording, partly + (mayUse ? "" : grant));
}

/** The call with its answer kept, where using that for the amount leaves nothing that was not paid for. */
function lineFor(handover: Handover, { asked, answer }: Outcome, recording: Recording): Advice | undefined {
  const site = handoverSite(handover);
  if (site?.call === undefined) return undefined;
  const { source, call } = site;
  const type = typeNameOf(asked);
  const answerType = typeNameOf(answer);
  const sharedName = (name: string): string => `sharedE${name.slice(1)}`;
  const given = call.operands.filter((operand) => [type, sharedName(type)].includes(operand.type));
  const [, amount] =
    (given.length === 1 && /^(?:FHE\.share\w+\()?([\w$]+)(?:$|,)/.exec(source.excerpt(given[0]))) || [];
  const isShared = call.resultType === sharedName(answerType);
  if (amount === undefined || (call.resultType !== answerType && !isShared) || !canName(site, "FHE", answerType))
    return;
  const covers = substitutionAfter(site, call, amount);
  if (covers === undefined || !refusesAll({ amount: asked, covers, refused: handover }, recording)) return undefined;

  const text = source.excerpt(call);
  const moved = freshName(site, "moved", "answered");
  const received = isShared
    ? `FHE.receiveE${answerType.slice(1)}FromCall(${text}, address(${source.excerpt(call.callee!)}))`
    : text;
  const value = type === answerType ? received : `FHE.select(${received}, ${amount}, ${encrypted(type, "0")})`;
  return {
    explanation: `Write the line below for that call, and after it use \`${moved}\` in place of \`${amount}\`.`,
    fix: `${type} ${moved} = ${value};`,
  };
}
