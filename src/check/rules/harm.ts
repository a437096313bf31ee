import { madeFrom, type Recording, type Store, type WrittenSlot } from "../../replay/recording/recording";

// What tells whether a finding moves value, for the rules that share it.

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

/** As a payment in a token that is not encrypted does. */
function changesSeveralContracts({ slots }: Recording): boolean {
  const changed = [...slots.values()].filter(({ before, word }) => before !== word);
  return new Set(changed.map(({ address }) => address)).size > 1;
}

function isAnAccounts(slot: WrittenSlot, { paths }: Recording): boolean {
  return paths.of(slot).accounts.length > 0;
}
