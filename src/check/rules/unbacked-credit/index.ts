import { FheTypes } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { slotKey } from "../../../replay/evm/state";
import { ancestorsOf, madeFrom, type Operation, type Store } from "../../../replay/recording/recording";
import { writeSite } from "../../../replay/site";
import { type Advice, zeroingGuard } from "../../advice/guard";
import type { Rule } from "../../engines/calls/hook";
import type { InputHistory } from "../../engines/inputs/history";
import type { InputsHook, PossibleViolation } from "../../engines/inputs/hook";
import { storeSite } from "../../facts/called-site";
import type { Facts } from "../../facts/facts";
import { keptValues } from "../../facts/kept-values";
import { type StoredPart, storedParts } from "../../facts/stored-parts";
import type { Assertion } from "../../model/assertion";
import { variableOf } from "../../severity/variables";
import { droppedAnswers } from "../ignored-outcome";
import { type Credit, handlesOf, type HeldValues, meaningOf } from "./claim";
import { difference, formulasOf } from "./formulas";
import { lostDebitsIn } from "./lost-debit";

const inputs: InputsHook<Credit> = { claimsIn, meaningOf };

export const unbackedCredit: Rule = {
  id: "unbacked-credit",
  summary: "A function's gains are covered by its losses in one call, and not in another.",
  consequence: "value comes from nothing",
  harm: { isHarmful: true },
  transaction: { needsExplore: true, check: lostDebitsIn },
  inputs,
};

const ONE_FLAG =
  "Let one flag decide both sides: select on the same condition in the gain as in the loss, and in all else that the " +
  "action moves, so that nothing moves when it is false.";

/** A stored number that the transaction has raised or lowered. */
interface Movement {
  store: Store;
  before?: bigint;
  rises: boolean;
  size: bigint;
  /** The formula of its size as the test's choices went, and for any inputs. */
  asTested: bigint;
  always: bigint;
}

/** The slots that gained just what another lost, where their formulas do not show that this is always so. */
function claimsIn(facts: Facts, history: InputHistory): Array<PossibleViolation<Credit>> {
  if (facts.recording.stores.length < 2) return [];
  const movements = movementsIn(facts, history);
  const [gains, losses] = [true, false].map((way) => movements.filter(({ rises }) => rises === way));
  const varies = ({ store }: Movement): boolean => history.linkOf(store.handle).age > 0;
  const unmatched = gains.filter((gain) => !losses.some(({ asTested }) => asTested === gain.asTested));
  const matched = gains.flatMap((gain) => {
    const isLike = ({ asTested }: Movement): boolean => asTested === gain.asTested;
    const matching = losses.filter(isLike);
    const doubtful = matching.filter((loss) => loss.always !== gain.always && (varies(loss) || varies(gain)));
    // Two counters that step by one are no payment.
    if (doubtful.length === 0 || gain.asTested === 1n || isOnlyRecord(gain, matching, gains.filter(isLike), facts))
      return [];
    return doubtful.flatMap((loss) => {
      const payments = matching.filter((other) => other !== loss && mayPayInstead(other, gain, loss, facts));
      if (payments.some(({ always }) => always === gain.always)) return [];
      const terms: Credit = {
        gains: [changeOf(gain, facts)],
        losses: [changeOf(loss, facts, true)],
        payments: payments.map((payment) => changeOf(payment, facts)),
        flags: flagsIn(facts, isSum(gain.store, facts)).filter((flag) => history.linkOf(flag).age > 0),
        outcomes: droppedAnswers(facts).map(({ outcome }) => outcome),
        isMadeUp: facts.isMadeUp,
      };
      // Its flag may already say that a payment was refused, which is then no honest case to compare with.
      if (terms.flags.length > 0 && refusesAPayment(facts)) return [];
      const { handle } = gain.store;
      const { explanation: message, ...advice } = adviceFor(gain, loss, facts);
      // Credits that one loss fails to back have one cause.
      const cause = terms.losses[0].name;
      return {
        ...storeSite(gain.store, facts.recording),
        handle,
        message,
        ...advice,
        cause,
        assertions: [coveredBy([gain], [loss])],
        handles: handlesOf(terms),
        terms,
      };
    });
  });
  return [...matched, ...sumClaimsIn(unmatched, gains, losses, facts, history)];
}

/** With a fee or in a batch, no gain equals a loss. Each variable's gains are then held to all that was lost. */
function sumClaimsIn(
  unmatched: Movement[],
  gains: Movement[],
  losses: Movement[],
  facts: Facts,
  history: InputHistory,
): Array<PossibleViolation<Credit>> {
  const { recording } = facts;
  const variable = ({ store }: Movement): string | undefined => variableOf(store, recording);
  const size = (movements: Movement[]): bigint => movements.reduce((sum, each) => sum + each.size, 0n);
  const flowing = recording.operations.map((each) =>
    each.name === "select" ? { ...each, operands: each.operands.slice(1) } : each,
  );
  const behind = (movements: Movement[]): Set<bigint> =>
    ancestorsOf(
      movements.map(({ store }) => store.handle),
      flowing,
    );
  // A price that may be any number can make one unit worth nothing in another.
  const hasRate = recording.operations.some(
    ({ name, operands }) =>
      /^(mul|div|rem|sh[lr]|square)$/.test(name) && !operands.some((operand) => history.linkOf(operand).age === 0),
  );
  return [...new Set(unmatched.map(variable))].flatMap((name) => {
    const own = gains.filter((gain) => variable(gain) === name);
    const shared = behind(own);
    const related = losses.filter((loss) =>
      [...behind([loss])].some((handle) => shared.has(handle) && history.linkOf(handle).value > 1n),
    );
    const isOneUnit = related.some((loss) => variable(loss) === name);
    const isSummed = own.every(({ store }) => isSum(store, facts));
    const varies = [...own, ...related].some(({ store }) => history.linkOf(store.handle).age > 0);
    if (
      !isSummed ||
      !varies ||
      size(own) <= 1n ||
      size(own) > size(related) ||
      (!isOneUnit && (hasRate || 2n * size(own) < size(related)))
    )
      return [];
    const terms: Credit = {
      gains: own.map((gain) => changeOf(gain, facts)),
      losses: related.map((loss) => changeOf(loss, facts, true)),
      payments: [],
      flags: flagsIn(facts, true).filter((flag) => history.linkOf(flag).age > 0),
      outcomes: droppedAnswers(facts).map(({ outcome }) => outcome),
      isMadeUp: facts.isMadeUp,
    };
    if (terms.flags.length > 0 && refusesAPayment(facts)) return [];
    return {
      ...storeSite(own[0].store, recording),
      handle: own[0].store.handle,
      message: ONE_FLAG,
      fix: "",
      cause: terms.losses[0].name,
      assertions: [coveredBy(own, related)],
      handles: handlesOf(terms),
      terms,
    };
  });
}

function coveredBy(gains: Movement[], losses: Movement[]): Assertion {
  const slotsOf = (movements: Movement[]): string[] =>
    movements.flatMap(({ store: { slot } }) => (slot ? slotKey(slot.address, slot.index) : []));
  return { kind: "covered", gains: slotsOf(gains), losses: slotsOf(losses) };
}

function movementsIn({ recording }: Facts, history: InputHistory): Movement[] {
  const constantOf = (handle: bigint): bigint | undefined =>
    history.has(handle) && history.linkOf(handle).name === "trivialEncrypt" ? history.linkOf(handle).value : undefined;
  const [asTested, always] = [true, false].map((isAsTested) => formulasOf(recording, isAsTested, constantOf));
  return recording.stores.flatMap((store) => {
    const before = store.slot?.before || undefined;
    const after = store.handle;
    const type = typeOf(after);
    if (type === FheTypes.Bool || type === FheTypes.Uint160 || !history.has(after)) return [];
    if (before !== undefined && (!history.has(before) || typeOf(before) !== type)) return [];
    const change = history.linkOf(after).value - (before ? history.linkOf(before).value : 0n);
    if (change === 0n) return [];
    const [low, high] = change > 0n ? [before, after] : [after, before];
    const size = { asTested: difference(asTested, low, high), always: difference(always, low, high) };
    return { store, before, rises: change > 0n, size: change > 0n ? change : -change, ...size };
  });
}

/**
 * Whether another loss can back the gain, while this one is of a debt or a quota that stops at zero. What a contract pays
 * out of its own holdings cannot, for there it is this loss that entitles the receiver.
 */
function mayPayInstead({ store }: Movement, gain: Movement, loss: Movement, facts: Facts): boolean {
  const { address } = loss.store.place;
  if (address === gain.store.place.address && partOf(loss, facts)?.variable === partOf(gain, facts)?.variable)
    return false;
  const keys = facts.recording.paths.of(store.slot!).keys;
  return keys.length === 0 ? store.place.address !== address : !keys.includes(BigInt(address));
}

/** Whether the gain only notes what was asked for, in a contract that keeps what really moved as well. */
function isOnlyRecord(gain: Movement, losses: Movement[], gains: Movement[], facts: Facts): boolean {
  if (isSum(gain.store, facts)) return false;
  const { place, handle } = gain.store;
  const { operations, stores, values } = facts.recording;
  const moved = new Set(losses.flatMap(({ before }) => [...madeFrom(before!, operations)]));
  const beside = stores.filter(
    (store) =>
      store.handle !== handle &&
      store.place.address === place.address &&
      moved.has(store.handle) &&
      losses.every((loss) => loss.store !== store),
  );
  if (beside.some((store) => values.get(store.handle) === values.get(handle) && !isSum(store, facts))) return true;
  // Beside a sum that gains what moved, it may still be a claim on that sum.
  const variable = partOf(gain, facts)?.variable;
  const isActedOn = variable === undefined || place.stack.at(-1)!.source.outline.values!.isActedOn([variable]);
  return !isActedOn && gains.some(({ store }) => beside.includes(store));
}

/** Whether it took from a stored value, and that has stayed as it was. */
function refusesAPayment({ recording: { stores, operations, values } }: Facts): boolean {
  return stores.some(({ handle, slot }) => {
    const behind = ancestorsOf([handle], operations);
    const isTakenFrom = operations.some((each) => each.name === "sub" && behind.has(each.handle));
    return isTakenFrom && values.get(handle) === (values.get(slot?.before ?? 0n) ?? 0n);
  });
}

/** Whether the slot was added to, and not just set. */
function isSum({ handle }: Store, facts: Facts): boolean {
  let maker = makerOf(handle, facts);
  while (maker?.name === "select")
    maker = makerOf(maker.operands[facts.recording.values.get(maker.operands[0]) ? 1 : 2], facts);
  return maker?.name === "add";
}

/** The kept ebools and error codes. A flag that only an account may read cannot take back what was added to a sum. */
function flagsIn(facts: Facts, isSummed: boolean): bigint[] {
  const isCode = (handle: bigint): boolean => {
    const { name, operands = [] } = makerOf(handle, facts) ?? { name: "earlier" };
    return name === "select" ? operands.slice(1).every(isCode) : name === "trivialEncrypt" || name === "earlier";
  };
  return [...keptValues(facts.recording)]
    .filter(([handle, fate]) => makerOf(handle, facts) && (!isSummed || fate === "stored" || fate === "made public"))
    .map(([handle]) => handle)
    .filter((handle) => typeOf(handle) === FheTypes.Bool || (typeOf(handle) === FheTypes.Uint8 && isCode(handle)));
}

function adviceFor(gain: Movement, loss: Movement, facts: Facts): Advice {
  const { recording, sites, nameOf } = facts;
  const [booker, taker] = [gain, loss].map(({ store }) => store.place.address);
  if (booker !== taker) {
    const explanation =
      `${nameOf(booker)} must go by what ${nameOf(taker)} really took, and not by what was asked for. Pass that amount ` +
      `between them, or keep the flag that says whether it was covered, and select on it wherever the gain is used.`;
    return { explanation, fix: "" };
  }
  // A line can be given where the one thing that decides the loss is whether the balance covers the amount.
  const behind = ancestorsOf([gain.store.handle, loss.store.handle], recording.operations);
  const deciding = recording.operations.filter(
    ({ name, handle }) => behind.has(handle) && (typeOf(handle) === FheTypes.Bool || /^m(in|ax)$/.test(name)),
  );
  const [test] = deciding;
  const amount = test?.operands.findIndex((operand) => operand !== loss.before);
  const isCover =
    deciding.length === 1 &&
    test.operands[1 - amount] === loss.before &&
    (test.name === "min" || (test.name === ["lte", "gte"][amount] && recording.values.get(test.handle) === 1n)) &&
    recording.operations.every(({ name, operands }) => name !== "select" || operands[0] === test.handle);
  return (
    (isCover && zeroingGuard(test, sites.get(test), { amount, of: (held) => held }, recording)) || {
      explanation: ONE_FLAG,
      fix: "",
    }
  );
}

function makerOf(handle: bigint, { recording }: Facts): Operation | undefined {
  return recording.operations.find((operation) => operation.handle === handle);
}

function partOf({ store }: Movement, { recording }: Facts): StoredPart | undefined {
  const write = writeSite(store.place)?.write;
  const parts = write === undefined ? [] : storedParts(store, write, recording);
  return parts.length === 1 ? parts[0] : undefined;
}

function changeOf(movement: Movement, facts: Facts, withLine = false): HeldValues {
  const { store, before } = movement;
  const text = partOf(movement, facts)?.text;
  const location = writeSite(store.place)?.location;
  const line = withLine && location ? ` (${location.file}:${location.line})` : "";
  const name = `${facts.nameOf(store.place.address)}'s ${text === undefined ? "stored value" : `\`${text}\``}${line}`;
  return { before, after: store.handle, name };
}
