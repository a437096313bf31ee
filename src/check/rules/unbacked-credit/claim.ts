import type { Circuit, Values } from "../../../circuit/circuit";
import { equals, literal, termOf } from "../../../circuit/smt";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { describeValue, valueText } from "../../model/rule";
import type { CreditClaim, OutcomeClaim, SlotChange } from "../../engines/inputs/hook";

/** A property of a circuit's values, for the evaluator and for the solver. */
export interface Condition {
  holds(values: Values): boolean;
  smt: string;
}

/** What a claim of `ignored-outcome` or `unbacked-credit` means in one circuit. */
export interface Shortfall {
  /** Less was paid than was booked. */
  isShort: Condition;
  /** And that is to be reported. */
  isShown: Condition;
  describe(values: Values): string;
}

export function shortfallOf(claim: OutcomeClaim | CreditClaim, circuit: Circuit): Shortfall {
  return claim.kind === "outcome" ? ofOutcome(claim, circuit) : ofCredit(claim, circuit);
}

export function allOf(conditions: Condition[]): Condition {
  return {
    holds: (values) => conditions.every(({ holds }) => holds(values)),
    smt: `(and true ${conditions.map(({ smt }) => smt).join(" ")})`,
  };
}

export function negated({ holds, smt }: Condition): Condition {
  return { holds: (values) => !holds(values), smt: `(not ${smt})` };
}

function ofOutcome({ asked, answer, parties }: OutcomeClaim, circuit: Circuit): Shortfall {
  const given = circuit.indexOf(asked);
  const got = circuit.indexOf(answer);
  const isShort: Condition =
    typeOf(answer) === typeOf(asked)
      ? {
          holds: (values) => values[got] !== values[given],
          smt: `(distinct ${termOf(circuit, got)} ${termOf(circuit, given)})`,
        }
      : hasValue(circuit, got, 0n);
  const describe = (values: Values): string =>
    `${parties[0]} hands ${describeValue(asked, values[given])} to ${parties[1]}, which answers ${valueText(answer, values[got])}.`;
  return { isShort, isShown: isShort, describe };
}

function ofCredit(claim: CreditClaim, circuit: Circuit): Shortfall {
  const width = Math.max(...[claim.gain, claim.loss, ...claim.payments].map(({ after }) => bitsOf(typeOf(after))));
  /** By how much a slot has risen or fallen, in its own type, and that it has not gone the other way. */
  const movement = ({ before, after }: SlotChange, rises: boolean) => {
    const bits = bitsOf(typeOf(after));
    const ends = [before && circuit.indexOf(before), circuit.indexOf(after)] as Array<number | undefined>;
    const [low, high] = rises ? ends : ends.reverse();
    const valueAt = (values: Values, index?: number): bigint => (index === undefined ? 0n : values[index]);
    const [lowTerm, highTerm] = [low, high].map((at) => (at === undefined ? literal(0n, bits) : termOf(circuit, at)));
    const isThatWay: Condition = {
      holds: (values) => valueAt(values, high) >= valueAt(values, low),
      smt: `(bvuge ${highTerm} ${lowTerm})`,
    };
    const size = (values: Values): bigint => BigInt.asUintN(bits, valueAt(values, high) - valueAt(values, low));
    return { isThatWay, size, term: `((_ zero_extend ${width - bits}) (bvsub ${highTerm} ${lowTerm}))` };
  };
  const gain = movement(claim.gain, true);
  const loss = movement(claim.loss, false);
  const isShort = allOf(
    [loss, ...claim.payments.map((payment) => movement(payment, false))].flatMap(({ isThatWay, size, term }) => [
      isThatWay,
      { holds: (values: Values) => gain.size(values) > size(values), smt: `(bvugt ${gain.term} ${term})` },
    ]),
  );
  const isShown = allOf([
    isShort,
    gain.isThatWay,
    ...claim.flags.map((flag) => circuit.indexOf(flag)).map((flag) => hasValue(circuit, flag, circuit.values[flag])),
    ...claim.outcomes.map((outcome) => negated(ofOutcome(outcome, circuit).isShort)),
  ]);
  const describe = (values: Values): string =>
    `${claim.gain.name} gains ${gain.size(values)}, while ${claim.loss.name} loses ${loss.size(values)}. ` +
    `In the test, both moved by ${gain.size(circuit.values)}.`;
  return { isShort, isShown, describe };
}

function hasValue(circuit: Circuit, index: number, value: bigint): Condition {
  return { holds: (values) => values[index] === value, smt: equals(circuit, index, value) };
}
