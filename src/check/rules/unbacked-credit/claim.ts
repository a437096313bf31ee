import type { Values } from "../../../circuit/circuit";
import { allOf, type Condition, hasValue, negated } from "../../../circuit/condition";
import { literal, termOf } from "../../../circuit/smt";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import type { HistoryCircuit, Meaning } from "../../engines/inputs/hook";
import { fallsShort, type Outcome } from "../ignored-outcome";

/** What a slot held before and after a transaction. */
export interface HeldValues {
  /** Absent if it was unset. */
  before?: bigint;
  after: bigint;
  /** As a message names it. */
  name: string;
}

/** That one slot gains more than another loses. */
export interface Credit {
  gain: HeldValues;
  loss: HeldValues;
  /** Other losses, any of which will do if it is as large as the gain. */
  payments: HeldValues[];
  /** Kept flags. Where one comes out otherwise than in the test, the contract can tell. */
  flags: bigint[];
  /** Where one of these falls short, `ignored-outcome` has the cause. */
  outcomes: Outcome[];
  isMadeUp: boolean;
}

export function handlesOf({ gain, loss, payments, flags, outcomes }: Credit): bigint[] {
  const changed = [gain, loss, ...payments].flatMap(({ before, after }) => (before ? [after, before] : [after]));
  return [...changed, ...flags, ...outcomes.flatMap(({ answer, asked }) => [answer, asked])];
}

export function meaningOf(claim: Credit, { circuit }: HistoryCircuit): Meaning {
  const width = Math.max(...[claim.gain, claim.loss, ...claim.payments].map(({ after }) => bitsOf(typeOf(after))));
  /** By how much a slot has risen or fallen, in its own type, and that it has not gone the other way. */
  const movement = ({ before, after }: HeldValues, rises: boolean) => {
    const bits = bitsOf(typeOf(after));
    const ends = [before && circuit.indexOf(before), circuit.indexOf(after)] as Array<number | undefined>;
    const [low, high] = rises ? ends : ends.reverse();
    const valueAt = (values: Values, index?: number): bigint => (index === undefined ? 0n : values[index]);
    const [lowTerm, highTerm] = [low, high].map((at) => (at === undefined ? literal(0n, bits) : termOf(circuit, at)));
    const isThatWay: Condition = {
      holds: (values) => valueAt(values, high) >= valueAt(values, low),
      smt: () => `(bvuge ${highTerm} ${lowTerm})`,
    };
    const size = (values: Values): bigint => BigInt.asUintN(bits, valueAt(values, high) - valueAt(values, low));
    return { isThatWay, size, term: `((_ zero_extend ${width - bits}) (bvsub ${highTerm} ${lowTerm}))` };
  };
  const gain = movement(claim.gain, true);
  const loss = movement(claim.loss, false);
  const isShort = allOf(
    [loss, ...claim.payments.map((payment) => movement(payment, false))].flatMap(({ isThatWay, size, term }) => [
      isThatWay,
      { holds: (values: Values) => gain.size(values) > size(values), smt: () => `(bvugt ${gain.term} ${term})` },
    ]),
  );
  const isShown = allOf([
    isShort,
    gain.isThatWay,
    ...claim.flags.map((flag) => circuit.indexOf(flag)).map((flag) => hasValue(circuit, flag, circuit.values[flag])),
    ...claim.outcomes.map((outcome) => negated(fallsShort(outcome, circuit))),
  ]);
  const describe = (values: Values): string =>
    `${claim.gain.name} gains ${gain.size(values)}, while ${claim.loss.name} loses ${loss.size(values)}. ` +
    `${claim.isMadeUp ? "At first" : "In the test"}, both moved by ${gain.size(circuit.values)}.`;
  return { occurs: isShort, isShown, describe };
}
