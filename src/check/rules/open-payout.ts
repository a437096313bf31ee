import { Op } from "../../replay/evm/opcodes";
import type { Rule } from "../engines/calls/hook";
import { usesFhe } from "../engines/calls/reach";
import type { Execution } from "../engines/calls/world/execution";
import { ETHER, netOf, transfersIn } from "../engines/calls/world/payments";
import type { Tracer } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import { entrySiteOf } from "../facts/called-site";
import type { Facts } from "../facts/facts";
import type { Assertion } from "../model/assertion";
import type { Violation } from "../model/rule";
import { isMock } from "../severity/mock-code";
import { AS_IN_A_TEST, type Attack, attackInTest, attackUpTo, whoCan } from "./attacks/attack";
import { deadlineOf } from "./attacks/conditions";
import { amountText, depositsOf, holdingsOf } from "./attacks/deposits";
import { forgedResult } from "./forged-result";
import { ignoredOutcome } from "./ignored-outcome";
import { openSpend } from "./open-spend";
import { replayedResult } from "./replayed-result";
import { unbackedCredit } from "./unbacked-credit";

export const openPayout: Rule = {
  id: "open-payout",
  summary: "By its own calls alone, a stranger or another user ends with more ether or tokens than it began with.",
  consequence: "ether or tokens can be drained",
  harm: { isHarmful: true },
  symptomOf: [forgedResult, replayedResult, ignoredOutcome, unbackedCredit, openSpend],
  calls: {
    risksOf(sent, world) {
      const attack = attackUpTo(sent, world);
      const payout = attack && payoutIn(attack, world);
      if (payout === undefined) return [];
      const { owed } = depositsOf(payout.asset, payout.payer, world);
      const key = [
        payout.asset === ETHER,
        owed > 0n,
        payout.gain * SMALL_SHARE > owed,
        boughtWith(attack!, payout.asset, world),
      ].join();
      return [{ key, confirm: (facts, isIntended) => violationOf(attack!, payout, facts, world, isIntended("paid")) }];
    },
    intendedBy(sent, world) {
      const attack = attackInTest(sent, world);
      const isOwn = ({ transaction }: Execution): boolean => transaction.from === sent.transaction.from;
      return attack && payoutIn({ ...attack, calls: [...world.transactions.filter(isOwn), sent] }, world)
        ? ["paid"]
        : [];
    },
  },
};

interface Payout {
  asset: string;
  payer: string;
  /** On the whole. */
  gain: bigint;
}

/** Up to one part in so many of the deposits, it may be a keeper's fee. */
const SMALL_SHARE = 10n;

function payoutIn({ calls, last, own }: Attack, { contracts }: World): Payout | undefined {
  const hasFhe = (address: string): boolean => contracts.at(address) !== undefined && usesFhe(contracts.at(address)!);
  for (const { asset, from: payer } of transfersIn(last.trace, contracts).filter(
    ({ from, to }) => own.includes(to) && hasFhe(from),
  )) {
    const gain = netOf(
      calls.flatMap(({ trace }) => transfersIn(trace, contracts)),
      asset,
      own,
    );
    if (gain > 0n) return { asset, payer, gain };
  }
  return undefined;
}

async function violationOf(
  attack: Attack,
  payout: Payout,
  facts: Facts,
  world: World,
  isIntended: boolean,
): Promise<Violation | undefined> {
  const { calls, last, own } = attack;
  const { asset, payer, gain } = payout;
  const { provenance } = world;
  const decrypted = calls.flatMap(({ trace }) => trace.decrypted);
  const makers = [...provenance.secretsBehind(decrypted, last.trace.operations).keys()].flatMap(
    (handle) => provenance.makers.get(handle) ?? [],
  );
  const isDrawn =
    makers.some(({ name }) => name === "random") ||
    calls.some(({ trace }) => [Op.PREVRANDAO, Op.BLOCKHASH].some((op) => trace.machine.lookedAt.has(op)));
  if (isDrawn || boughtWith(attack, asset, world)) return undefined;

  const { owed, sources } = depositsOf(asset, payer, world);
  const encrypters = new Set(makers.flatMap(({ name, author }) => (name === "input" ? own.includes(author.from) : [])));
  const isShownBy = (trace: Tracer): boolean => netOf(transfersIn(trace, world.contracts), asset, own) > 0n;
  const isMocks = ({ call }: Execution): boolean =>
    call?.fn.definition !== undefined &&
    isMock(call.fn.contract!.declarations[0].source.locate(call.fn.contract!.declarations[0].start));
  const because = [
    (await holdingsOf(asset, payer, world)) >= owed && "out of funds that no user has deposited",
    gain * SMALL_SHARE <= owed && "as a small part of what users have deposited",
    encrypters.size === 2 && "if its input compares well with another account's secret",
    calls.some(isMocks) && "after a call of a mock",
    await deadlineOf(attack, { victims: [], sources, isShownBy }, world),
    isIntended && AS_IN_A_TEST,
  ].find((reason) => typeof reason === "string");

  const who = whoCan(world);
  const { title, nameOf, recording } = facts;
  const message =
    `${who} can have ${title} pay it, and ends with ${amountText(gain, asset, world)} more than it began with, out of what ${nameOf(payer)} holds for others. ` +
    "Pay only the account that the amount is kept for, and credit only what was really paid in.";
  const review =
    because === undefined ? undefined : { outcome: `${who.toLowerCase()} can be paid by ${title}`, because };
  const assertions: Assertion[] = [{ kind: "no-gain", asset, accounts: own }];
  return { site: entrySiteOf(recording), handle: last.trace.decrypted[0] ?? 0n, message, fix: "", review, assertions };
}

/** Whether it has paid in another asset. What two functions take alike is a fee, and buys nothing. */
function boughtWith({ calls, own }: Attack, gained: string, { contracts, transactions }: World): boolean {
  const paidIn = ({ transaction, call, trace }: Execution) =>
    transfersIn(trace, contracts).flatMap(({ asset, from, amount }) =>
      from === transaction.from.toLowerCase() ? { price: `${asset} ${amount}`, asset, fn: call?.fn } : [],
    );
  const all = [...transactions, ...calls].flatMap(paidIn);
  const transfers = calls.flatMap(({ trace }) => transfersIn(trace, contracts));
  return calls
    .flatMap(paidIn)
    .some(
      ({ price, asset, fn }) =>
        asset !== gained &&
        netOf(transfers, asset, own) < 0n &&
        !all.some((other) => other.price === price && other.fn !== fn),
    );
}
