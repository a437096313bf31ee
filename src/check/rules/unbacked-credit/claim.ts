import type { Values } from "../../../circuit/circuit";
import { allOf, type Condition, hasValue, negated } from "../../../circuit/condition";
import { literal, termOf } from "../../../circuit/smt";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import type { HistoryCircuit, Meaning } from "../../engines/inputs/hook";
import { plural } from "../../model/words";
import { fallsShort, type Outcome } from "../ignored-outcome";

/** What a slot held before and after a transaction. */
export interface HeldValues {
  /** Absent if it was unset. */
  before?: bigint;
  after: bigint;
  /** As a message names it. */
  name: string;
}

/** That some slots gain more than others lose. The first of each is the one to name. */
export interface Credit {
  gains: HeldValues[];
  losses: HeldValues[];
  /** Other losses, any of which will do if it is as large as the gain. */
  payments: HeldValues[];
  /** Kept flags. Where one comes out otherwise than in the test, the contract can tell. */
  flags: bigint[];
  /** Where one of these falls short, `ignored-outcome` has the cause. */
  outcomes: Outcome[];
  isMadeUp: boolean;
}

export function handlesOf({ gains, losses, payments, flags, outcomes }: Credit): bigint[] {
  const changed = [...gains, ...losses, ...payments].flatMap(({ before, after }) =>
    before ? [after, before] : [after],
  );
  return [...changed, ...flags, ...outcomes.flatMap(({ answer, asked }) => [answer, asked])];
}

export function meaningOf(claim: Credit, { circuit }: HistoryCircuit): Meaning {
  const { gains, losses } = claim;
  const room = Math.ceil(Math.log2(Math.max(gains.length, losses.length)));
  const width = room + Math.max(...[...gains, ...losses, ...claim.payments].map(({ after }) => bitsOf(typeOf(after))));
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
  const total = (slots: HeldValues[], rises: boolean): ReturnType<typeof movement> =>
    slots
      .map((slot) => movement(slot, rises))
      .reduce((a, b) => ({
        isThatWay: allOf([a.isThatWay, b.isThatWay]),
        size: (values) => a.size(values) + b.size(values),
        term: `(bvadd ${a.term} ${b.term})`,
      }));
  const gain = total(gains, true);
  const loss = total(losses, false);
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
  const nameOf = ([{ name }, ...others]: HeldValues[]): string =>
    others.length === 0 ? name : `${name}, with ${plural(others.length, "other value")},`;
  const [gained, lost] = [gain, loss].map(({ size }) => size(circuit.values));
  const describe = (values: Values): string =>
    `${nameOf(gains)} gains ${gain.size(values)}, while ${nameOf(losses)} loses ${loss.size(values)}. ` +
    `${claim.isMadeUp ? "At first" : "In the test"}, ${gained === lost ? `both moved by ${gained}` : `a loss of ${lost} covered a gain of ${gained}`}.`;
  return { occurs: isShort, isShown, describe };
}
