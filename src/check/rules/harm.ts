import { madeFrom, type Recording, type Store, type WrittenSlot } from "../../replay/recording/recording";
import { ETHER } from "../engines/calls/world/payments";
import type { Assertion } from "../model/assertion";

// What tells whether a finding moves value, and how a test shows that, for the rules that share it.

/** Whether it is handed to another contract, or goes into an account's entry while someone pays. */
export function decidesAnAmount(handle: bigint, recording: Recording): boolean {
  const { operations, handovers, stores, payments } = recording;
  const made = madeFrom(handle, operations);
  if (handovers.some(({ given }) => given.some((each) => made.has(each)))) return true;
  const entries = stores.filter(({ slot }) => slot !== undefined && isAnAccounts(slot, recording));
  if (!entries.some((entry) => made.has(entry.handle))) return false;

  const lessened = new Set<bigint>();
  for (const { name, handle: result, operands } of operations)
    if (name === "sub" || operands.some((operand) => lessened.has(operand))) lessened.add(result);
  const isDebit = ({ handle: stored, slot }: Store): boolean => slot!.wasRead && lessened.has(stored);
  return entries.some(isDebit) || payments.length > 0 || changesSeveralContracts(recording);
}

/** Ether, a token, or an amount in an account's entry. A flag such as `hasClaimed[account]` is no amount. */
export function paysOut(_: bigint, recording: Recording): boolean {
  const isCredit = (slot: WrittenSlot): boolean =>
    slot.word !== slot.before && slot.word > 1n && isAnAccounts(slot, recording);
  return (
    recording.payments.length > 0 || changesSeveralContracts(recording) || [...recording.slots.values()].some(isCredit)
  );
}

/**
 * For a call that should have done nothing: that it has not paid, and has left each slot that it changed.
 * @param first The keys of the slots that tell most.
 */
export function withoutEffect({ payments, slots }: Recording, first: string[] = []): Assertion[] {
  const changed = [...slots].flatMap(([key, { before, word }]) => (before === word ? [] : key));
  const keys = new Set([...first.filter((key) => changed.includes(key)), ...changed]);
  const amounts = [
    ...payments.slice(0, 1).map(({ from }) => ({ asset: ETHER, holder: from })),
    ...[...keys].map((slot) => ({ slot })),
  ];
  return amounts.map((amount) => ({ kind: "unchanged", amount }));
}

/** As a payment in a token that is not encrypted does. */
function changesSeveralContracts({ slots }: Recording): boolean {
  const changed = [...slots.values()].filter(({ before, word }) => before !== word);
  return new Set(changed.map(({ address }) => address)).size > 1;
}

function isAnAccounts(slot: WrittenSlot, { paths }: Recording): boolean {
  return paths.of(slot).accounts.length > 0;
}
