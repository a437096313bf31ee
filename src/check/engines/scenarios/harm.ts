import { typeOf } from "../../../protocol/handle";
import { sum } from "../../../protocol/lists";
import { madeFrom } from "../../../replay/recording/recording";
import type { Amount, Assertion } from "../../model/assertion";
import type { Check, Reading, Variable } from "../../model/scenario";
import type { Execution } from "../calls/world/execution";
import { ETHER, netOf, type Transfer, transfersIn } from "../calls/world/payments";
import { tokenBalanceOf } from "../calls/world/tokens";
import type { Action } from "./actions";
import type { Lookups } from "./lookups";
import type { HarmTest, Rehearsal } from "./rehearsal";

/** An assertion, as the checker's own EVM judges it. */
export interface Harm {
  /** Whether the assertion fails. */
  isShownBy: HarmTest;
  /** The same assertion for a test. To be called when the actions have just shown the harm. */
  check(lookups: Lookups): Check;
}

/**
 * Nothing if the assertion does not fail for these actions, or would fail for a mended contract too.
 * @param subject The handle that the finding is about.
 */
export async function harmOf(
  assertion: Assertion,
  subject: bigint,
  actions: Action[],
  rehearsal: Rehearsal,
): Promise<Harm | undefined> {
  const { world, sent } = rehearsal;
  if (!(await rehearsal.goTo(actions))) return undefined;
  const harm = new Judge(rehearsal).harmOf(assertion);
  // These go by what a value is made from, and its handle is another as soon as that is.
  const needsHistory = !/^(allowed|not-allowed|not-lower|no-gain|covered)$/.test(assertion.kind);
  const courseOf = (): string =>
    `${needsHistory && world.state.plaintextOf(subject)} ${courseIn(sent.at(-1)!, rehearsal)}`;
  const course = courseOf();
  const isShownBy: HarmTest = async (other) => (await harm!.isShownBy(other)) && courseOf() === course;
  return harm && (await isShownBy(actions)) ? { ...harm, isShownBy } : undefined;
}

/** How a call went. FHE.sol makes a constant of each unset value, which is no other course. */
function courseIn({ ok, trace }: Execution, { world }: Rehearsal): string {
  const operations = trace.operations.flatMap(({ name, operands }) =>
    name === "trivialEncrypt" ? [] : name === "select" ? `select ${world.state.plaintextOf(operands[0])}` : name,
  );
  return ok ? [...operations, trace.grants.length].join() : `${trace.stop?.output.toHex()}`;
}

class Judge {
  constructor(private readonly rehearsal: Rehearsal) {}

  harmOf(assertion: Assertion): Harm | undefined {
    const { rehearsal } = this;
    const { world, sent } = rehearsal;
    const { state } = world;
    const after =
      (holds: () => boolean | Promise<boolean>): HarmTest =>
      async (actions) =>
        (await rehearsal.goTo(actions)) && holds();
    const last = (): number => sent.length - 1;

    switch (assertion.kind) {
      case "allowed": {
        const { slot, account } = assertion;
        const word = (): bigint => state.peek(slot) ?? 0n;
        return {
          isShownBy: after(async () => state.isHandle(word()) && !(await world.mayRead(word(), account))),
          check: (lookups) => ({ ...assertion, subject: lookups.variableAt(slot, sent.length) }),
        };
      }
      case "not-allowed":
      case "secret":
        return this.exposure(assertion);
      case "other-value":
        return this.wrongValue(assertion.handle);
      case "unchanged": {
        const { amount, mayMove } = assertion;
        let changedBits = 0n;
        return {
          isShownBy: this.over([amount], ([before], [now]) => (changedBits = before ^ now) !== 0n),
          check: (lookups) => ({
            kind: "unchanged",
            reading: readingOf(amount, last(), lookups, changedBits),
            mayMove,
          }),
        };
      }
      case "not-lower":
        return {
          isShownBy: this.over([assertion], ([before], [now]) => now < before),
          check: (lookups) => ({ kind: "not-lower", variable: lookups.variableAt(assertion.slot, last()) }),
        };
      case "no-gain":
        return this.gain(assertion);
      case "covered": {
        const { gains, losses } = assertion;
        const amounts = [...gains, ...losses].map((slot) => ({ slot }));
        return {
          isShownBy: this.over(amounts, (before, now) => sum(now) > sum(before)),
          check(lookups) {
            const variablesOf = (slots: string[]): Variable[] => slots.map((slot) => lookups.variableAt(slot, last()));
            return { kind: "covered", gains: variablesOf(gains), losses: variablesOf(losses) };
          },
        };
      }
      case "refused":
        return {
          // With fewer calls before it, the handle may be one that everyone has.
          isShownBy: async (actions) =>
            (await rehearsal.goTo(actions.slice(0, -1))) &&
            !(await world.mayRead(assertion.handle, assertion.account)) &&
            after(() => sent.at(-1)!.ok)(actions),
          check: () => assertion,
        };
      case "invariant":
        return undefined;
      default: {
        const isToSucceed = assertion.kind === "no-finding";
        return { isShownBy: after(() => sent.at(-1)!.ok === isToSucceed), check: () => assertion };
      }
    }
  }

  private exposure({ kind, handle, account }: Assertion & { kind: "not-allowed" | "secret" }): Harm {
    const { rehearsal } = this;
    const { world, sent } = rehearsal;
    // The slot that it came from may hold another secret, if fewer calls lead up to it.
    const slot = kind === "secret" ? undefined : sent.at(-1)!.trace.loads.find(({ word }) => word === handle)?.key;
    const wordNow = (): bigint => sent.at(-1)!.trace.loads.find(({ key }) => key === slot)?.word ?? handle;
    const isZero = (): boolean => !world.state.plaintextOf(wordNow());
    const wasZero = isZero();
    return {
      isShownBy: async (actions) =>
        (await rehearsal.goTo(actions)) &&
        world.state.isHandle(wordNow()) &&
        isZero() === wasZero &&
        (kind === "secret" || (await world.mayRead(wordNow(), account))),
      check(lookups) {
        const subject = wordNow();
        if (!lookups.find(subject, sent.length - 1)) lookups.require(subject, sent.length);
        return { kind, subject, account };
      },
    };
  }

  private gain({ asset, accounts: all }: Assertion & { kind: "no-gain" }): Harm {
    const { world, sent } = this.rehearsal;
    const isOwn = ({ transaction }: Action | Execution): boolean => all.includes(transaction.from);
    const transfers = (some: Execution[]): Transfer[] =>
      some.flatMap(({ trace }) => transfersIn(trace, world.contracts));
    const netIn = (some: Execution[]): bigint => netOf(transfers(some), asset, all);
    let given = 0n;
    const isHarm = (before: bigint[], after: bigint[]): boolean => {
      const later = sent.slice(sent.findIndex(isOwn) + 1);
      // Tokens are also dealt, which is no transfer.
      given =
        asset === ETHER
          ? netIn(later.filter((each) => !isOwn(each)))
          : sum(after) - sum(before) - netIn(later.filter(isOwn));
      return netIn(sent.filter(isOwn)) > 0n;
    };
    const holdings = all.map((holder) => ({ asset, holder }));
    return {
      isShownBy: this.over(holdings, isHarm, (actions) => actions.findIndex(isOwn) + 1),
      check(lookups) {
        const steps = [...sent.keys()].filter((index) => isOwn(sent[index]));
        if (asset !== ETHER) lookups.requireContract(asset, steps[0]);
        const accounts = all.filter((account) =>
          transfers(sent).some(({ from, to }) => from === account || to === account),
        );
        return { kind: "no-gain", asset, accounts, steps, given };
      },
    };
  }

  private wrongValue(handle: bigint): Harm | undefined {
    const { rehearsal } = this;
    const { world, sent } = rehearsal;
    const { state } = world;
    const { writes, operations } = sent.at(-1)!.trace;
    const write = [...writes.values()].find(({ word }) => word === handle);
    const wrong = state.plaintextOf(handle);
    // A cure that refuses leaves a sum as it was, and stores zero in the place of anything else.
    const isSum = write !== undefined && write.before !== 0n && madeFrom(write.before, operations).has(handle);
    if (write === undefined || wrong === (state.plaintextOf(write.before) ?? 0n) || (wrong === 0n && !isSum))
      return undefined;
    const { key: slot } = write;
    return {
      isShownBy: this.over([{ slot }], ([before], [now]) => now === wrong && before !== wrong && !hasDraw(sent)),
      check: (lookups) => ({
        kind: "other-value",
        variable: lookups.variableAt(slot, sent.length),
        value: { kind: "input", type: typeOf(handle), word: String(wrong) },
      }),
    };
  }

  /** Compares some amounts before the last action, or an earlier one, with the same after the last. */
  private over(
    amounts: Amount[],
    isHarm: (before: bigint[], after: bigint[]) => boolean,
    startOf = (actions: Action[]): number => actions.length - 1,
  ): HarmTest {
    const { rehearsal } = this;
    const valuesAfter = async (actions: Action[]): Promise<bigint[] | undefined> => {
      if (!(await rehearsal.goTo(actions)) || !rehearsal.sent.at(-1)?.ok) return undefined;
      const values: bigint[] = [];
      for (const amount of amounts) values.push(await this.valueOf(amount));
      return values;
    };
    return async (actions) => {
      const before = await valuesAfter(actions.slice(0, startOf(actions)));
      const after = before && (await valuesAfter(actions));
      return after !== undefined && isHarm(before!, after);
    };
  }

  /** A handle counts as its value. */
  private async valueOf(amount: Amount): Promise<bigint> {
    const { world } = this.rehearsal;
    if ("asset" in amount) {
      const { asset, holder } = amount;
      return asset === ETHER ? world.state.balance(holder) : tokenBalanceOf(holder, asset, world.machine());
    }
    const word = world.state.peek(amount.slot) ?? 0n;
    return world.state.isHandle(word) ? world.state.plaintextOf(word)! : word;
  }
}

/** @param changedBits Tell which of the values in a shared slot is meant. */
function readingOf(amount: Amount, step: number, lookups: Lookups, changedBits = 1n): Reading {
  if ("slot" in amount)
    return lookups.variableAt(amount.slot, step, ((changedBits & -changedBits).toString(2).length - 1) >> 3);
  for (const address of [amount.asset, amount.holder]) if (address !== ETHER) lookups.requireContract(address, step);
  return amount;
}

export function hasDraw(sent: Execution[]): boolean {
  return sent.some(({ trace }) => trace.operations.some(({ name }) => name === "random"));
}
