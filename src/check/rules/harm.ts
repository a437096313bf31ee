import { madeFrom, type Recording, type Store, type WrittenSlot } from "../../replay/recording/recording";
import type { RuleName } from "./index";
import { reachesSupplier } from "./unchecked-handle/foreign-uses";

interface Harm {
  /** Whether a breach moves value or gives away a secret: always, never, or if its transaction shows that. */
  isHarmful: boolean | ((handle: bigint, recording: Recording) => boolean);
  /**
   * Set where the fault matters only to code that meets it later: a wrong `result`, or a `store` that the contract
   * cannot use.
   */
  leaves?: "result" | "store";
}

/** All that severity needs to know of a rule. */
export const HARMS: Record<RuleName, Harm> = {
  "stored-without-access": { isHarmful: false, leaves: "store" },
  "unchecked-handle": { isHarmful: isShownToSupplier },
  "input-made-public": { isHarmful: true },
  "wrapped-value": { isHarmful: decidesAnAmount, leaves: "result" },
  "ignored-outcome": { isHarmful: true },
  "unbacked-credit": { isHarmful: true },
  "forged-result": { isHarmful: paysOut },
  "replayed-result": { isHarmful: paysOut },
  "unset-flag": { isHarmful: decidesAnAmount, leaves: "result" },
  "unused-comparison": { isHarmful: false },
  "lost-reader": { isHarmful: false },
  "open-secret": { isHarmful: true },
  "open-spend": { isHarmful: true },
  "shared-handle": { isHarmful: true },
};

function isShownToSupplier(handle: bigint, recording: Recording): boolean {
  return recording.foreignUses.some((use) => use.handle === handle && reachesSupplier(use, recording));
}

/** Whether it is handed to another contract, or goes into an account's entry while someone pays. */
function decidesAnAmount(handle: bigint, recording: Recording): boolean {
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
function paysOut(_: bigint, recording: Recording): boolean {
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
