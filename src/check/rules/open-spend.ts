import { sum } from "../../protocol/lists";
import { FheTypes } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { ancestorsOf } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { Rule } from "../engines/calls/hook";
import type { Execution } from "../engines/calls/world/execution";
import type { Holding } from "../engines/calls/world/owners";
import { netOf, transfersIn } from "../engines/calls/world/payments";
import type { SlotChange, Tracer } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import type { WorldState } from "../engines/calls/world/world-state";
import { looksLikeTime } from "../facts/abi/calls";
import { calledSite } from "../facts/called-site";
import { accountText } from "../facts/actors";
import type { Facts } from "../facts/facts";
import type { Assertion } from "../model/assertion";
import type { Violation } from "../model/rule";
import { AS_IN_A_TEST, type Attack, attackInTest, attackUpTo, firstStepsIn, whoCan } from "./attacks/attack";
import { conditionOf } from "./attacks/conditions";

export const openSpend: Rule = {
  id: "open-spend",
  summary: "A stranger's or another user's calls lower an account's value, and it gains by that.",
  consequence: "another's value can be taken",
  harm: { isHarmful: true },
  calls: {
    featuresOf: firstStepsIn,
    risksOf(sent, world) {
      const attack = attackUpTo(sent, world);
      const spendings = attack ? spendingsIn(attack, world) : [];
      if (spendings.length === 0) return [];
      const key = spendings
        .map(({ holding, price, repaid, loss }) => [holding.variable, price > 0n, repaid >= loss])
        .join();
      return [{ key, confirm: (facts, isIntended) => violationOf(attack!, spendings, facts, world, isIntended) }];
    },
    intendedBy(sent, world) {
      const attack = attackInTest(sent, world);
      return attack ? spendingsIn(attack, world).map(({ holding }) => holding.variable) : [];
    },
  },
};

/** A call that has lowered another's value, and given its sender something for that. Amounts are of any unit. */
interface Spending {
  holding: Holding & SlotChange;
  victims: string[];
  loss: bigint;
  gain: bigint;
  /** What the attacker gave up in proportion, and what the victims got. A fixed fee to the contract is neither. */
  price: bigint;
  repaid: bigint;
}

export function spendingsIn({ last, own }: Attack, world: World): Spending[] {
  const { trace } = last;
  const { state } = world;
  const valueOf = (word: bigint): bigint => (state.isHandle(word) ? state.plaintextOf(word)! : 0n);
  const changeOf = ({ before, word }: SlotChange): bigint => valueOf(word) - valueOf(before);
  // A sum that wraps is lower too, and that is another rule's to report.
  const hasWrapped = (word: bigint): boolean =>
    trace.operations.some((each) => each.handle === word && state.wraps(each));
  const isNumber = (word: bigint): boolean => typeOf(word) !== FheTypes.Bool && typeOf(word) !== FheTypes.Uint160;
  if (![...trace.writes.values()].some((write) => changeOf(write) < 0n)) return [];
  const stored = world.owners.storedBy(last).filter(({ word }) => isNumber(word) && !hasWrapped(word));
  const areAll =
    (accounts: string[]) =>
    ({ owners }: Holding): boolean =>
      owners.length > 0 && owners.every((each) => accounts.includes(each));

  return stored.flatMap((holding): Spending[] => {
    const loss = -changeOf(holding);
    const victims = world.owners.at(holding.key)?.owners ?? [];
    if (loss <= 0n || victims.length === 0 || [...victims, ...holding.owners].some((each) => own.includes(each)))
      return [];
    const amounts = amountsBehind(holding.word, trace);
    const isRelated = ({ word }: Holding): boolean =>
      [...amountsBehind(word, trace)].some((handle) => amounts.has(handle) && valueOf(handle) !== 0n);
    const changes = stored.filter(areAll(own)).filter(isRelated).map(changeOf);
    const plain = plainGainOf(own, last, world);
    const gain = sum(changes.filter((change) => change > 0n)) || (plain > 1n || plain === loss ? plain : 0n);
    const repaid =
      sum(
        stored
          .filter(areAll(victims))
          .map(changeOf)
          .filter((change) => change > 0n),
      ) + plainGainOf(victims, last, world);
    return gain > 0n
      ? [{ holding, victims, loss, gain, price: -sum(changes.filter((change) => change < 0n)), repaid }]
      : [];
  });
}

/** A value and those that it was made from, without the conditions that chose them. */
function amountsBehind(word: bigint, { operations }: Tracer): Set<bigint> {
  return ancestorsOf(
    [word],
    operations.map((each) => (each.name === "select" ? { ...each, operands: each.operands.slice(1) } : each)),
  );
}

/** In ether, in tokens, and in plain amounts that are filed under these accounts and were added to. A step of one is a count. */
function plainGainOf(accounts: string[], { trace }: Execution, { contracts }: World): bigint {
  const transfers = transfersIn(trace, contracts);
  const paid = [...new Set(transfers.map(({ asset }) => asset))].map((asset) => netOf(transfers, asset, accounts));
  const now = Number(trace.machine.surroundings.block.timestamp);
  const credited = [...trace.writes.values()].flatMap((write) => {
    const { accounts: keys, steps } = trace.paths.of(write);
    const { type } = steps.at(-1)!;
    const isAmount =
      type?.kind === "value" &&
      type.form === "unsigned" &&
      !type.encrypted &&
      write.word >> 128n === 0n &&
      !looksLikeTime(write.word, now);
    const wasRead = trace.loads.some(({ key }) => key === write.key);
    return isAmount && wasRead && keys.length === 1 && accounts.includes(keys[0]) && write.word - write.before > 1n
      ? write.word - write.before
      : [];
  });
  return [...paid, ...credited].reduce((most, each) => (each > most ? each : most), 0n);
}

async function violationOf(
  attack: Attack,
  spendings: Spending[],
  facts: Facts,
  world: World,
  isIntended: (kind: string) => boolean,
): Promise<Violation | undefined> {
  const { recording, title, nameOf } = facts;
  const { provenance, state } = world;
  const [{ holding, victims, loss, gain, price, repaid }] = spendings.toSorted((a, b) => Number(b.price - a.price));
  const from = state.plaintextOf(holding.before)!;
  // Later calls may have gone by the very choice that is in question.
  const source = provenance.firstAuthors.get(holding.key);
  const isShownBy = ({ writes }: Tracer, other: WorldState): boolean => {
    const write = writes.get(holding.key);
    return write !== undefined && (other.plaintextOf(write.word) ?? 0n) < (other.plaintextOf(write.before) ?? 0n);
  };
  const harmed = { victims, sources: source ? [source] : [], slot: holding.key, isShownBy };
  const because =
    (await conditionOf(attack, harmed, world)) ??
    (price > 0n || repaid >= loss ? "and pays for it, so see whether the price is right" : undefined) ??
    (isIntended(holding.variable) ? AS_IN_A_TEST : undefined);

  const { place } = recording.stores.find(
    ({ slot }) => slot?.address === holding.address && slot.index === holding.index,
  )!;
  const who = whoCan(world);
  const message =
    `${who} can call ${title}, which lowers what ${nameOf(holding.address)} keeps for ${accountText(victims[0])} from ${from} to ${from - loss}, ` +
    `and gives ${gain} to a stranger. In ${title}, require that the caller is that account, or one that it has approved.`;
  const review =
    because === undefined
      ? undefined
      : { outcome: `${who.toLowerCase()} can take from another account with ${title}`, because };
  const assertions: Assertion[] = [{ kind: "not-lower", slot: holding.key }];
  return { ...calledSite(place, writeSite(place), facts), handle: holding.word, message, fix: "", review, assertions };
}
