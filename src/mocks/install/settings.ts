import * as addresses from "../../protocol/addresses";
import type { MockSettings } from "./default-settings";
import type { Provider } from "../rpc";
import { readSlot, writeSlot } from "../storage";

// The layout of contracts/lib/Settings.sol.
const MAIN_SLOT = 0xd842b8a16155012506f237f98ccf6e5e360bcc35f6520104a96c1411a48e5e00n;
const VERIFIER_SLOT = MAIN_SLOT + 1n;
const OWNER_SLOT = MAIN_SLOT + 2n;
const FORKED_ACL_SLOT = MAIN_SLOT + 3n;
const BOOKED_TASK_MANAGER_SLOT = MAIN_SLOT + 5n;
const BOOKED_ACL_SLOT = MAIN_SLOT + 6n;
const IS_FORK = 1n << 224n;
const LOG_OPS = 1n << 232n;
const REFUSES_RETIRED_CALLS = 1n << 248n;
const INSTALLED = 1n << 160n;
const RANDOM_DELAY = (1n << 64n) - 1n;

export const SETTINGS_SLOTS = [
  MAIN_SLOT,
  VERIFIER_SLOT,
  OWNER_SLOT,
  FORKED_ACL_SLOT,
  BOOKED_TASK_MANAGER_SLOT,
  BOOKED_ACL_SLOT,
];

// The layout of contracts/network/ACL.sol.
const SHARE_REGISTRY_SLOT = 0x920331113c3d1d2170ea506547576775bbc8e507772b49f4005b3bcac7120c00n + 1n;

/** The forked chain's own contracts, as numbers, with zero for each that it lacks. */
export interface ForkedContracts {
  /** Of the task manager at the mock's address. */
  acl: bigint;
  /** The task manager that the address book named, if that is another, and its ACL. */
  bookedTaskManager: bigint;
  bookedAcl: bigint;
}

/** Each storage slot that configures the task manager, with its value. The one that marks it installed is last. */
export function settingsSlots(
  settings: MockSettings,
  owner: bigint,
  forked?: ForkedContracts,
): Array<[bigint, bigint]> {
  const [zoneMin, zoneMax] = settings.securityZones.map(BigInt);
  const flags =
    (forked ? IS_FORK : 0n) |
    (settings.logMocks ? LOG_OPS : 0n) |
    (settings.retiredCalls === "revert" ? REFUSES_RETIRED_CALLS : 0n);
  const delay = settings.decryptDelay === "random" ? RANDOM_DELAY : BigInt(settings.decryptDelay);
  const forkSlots: Array<[bigint, bigint]> = forked
    ? [
        [FORKED_ACL_SLOT, forked.acl],
        [BOOKED_TASK_MANAGER_SLOT, forked.bookedTaskManager],
        [BOOKED_ACL_SLOT, forked.bookedAcl],
      ]
    : [];
  return [
    [MAIN_SLOT, BigInt(addresses.DECRYPT_RESULT_SIGNER_ADDRESS) | (zoneMin << 160n) | (zoneMax << 192n) | flags],
    [VERIFIER_SLOT, (settings.verifyInputs ? BigInt(addresses.INPUT_SIGNER_ADDRESS) : 0n) | (delay << 160n)],
    ...forkSlots,
    [OWNER_SLOT, owner | INSTALLED],
  ];
}

/** A word of the task manager's storage, as it would be if the chain were no fork. */
export function withoutFork(slot: bigint, word: bigint): bigint {
  if (slot === MAIN_SLOT) return word & ~IS_FORK;
  return [FORKED_ACL_SLOT, BOOKED_TASK_MANAGER_SLOT, BOOKED_ACL_SLOT].includes(slot) ? 0n : word;
}

export function nameShareRegistry(provider: Provider, { shareRegistry }: MockSettings): Promise<void> {
  const { ACL_ADDRESS, SHARE_REGISTRY_ADDRESSES: registries } = addresses;
  const stored = BigInt(registries[shareRegistry]) ^ BigInt(registries["1.0"]);
  return writeSlot(provider, SHARE_REGISTRY_SLOT, stored, ACL_ADDRESS);
}

export async function hasMocks(provider: Provider): Promise<boolean> {
  return ((await readSlot(provider, OWNER_SLOT)) & INSTALLED) !== 0n;
}

export async function refusesRetiredCalls(provider: Provider): Promise<boolean> {
  return ((await readSlot(provider, MAIN_SLOT)) & REFUSES_RETIRED_CALLS) !== 0n;
}

export async function readForkedContracts(provider: Provider): Promise<ForkedContracts | undefined> {
  if (((await readSlot(provider, MAIN_SLOT)) & IS_FORK) === 0n) return undefined;
  const [acl, bookedTaskManager, bookedAcl] = await Promise.all(
    [FORKED_ACL_SLOT, BOOKED_TASK_MANAGER_SLOT, BOOKED_ACL_SLOT].map((slot) => readSlot(provider, slot)),
  );
  return { acl, bookedTaskManager, bookedAcl };
}

/** Turns logs on or off, and tells whether they were on. */
export async function switchLogs(provider: Provider, enabled: boolean): Promise<boolean> {
  const word = await readSlot(provider, MAIN_SLOT);
  const wasEnabled = (word & LOG_OPS) !== 0n;
  if (enabled !== wasEnabled) await writeSlot(provider, MAIN_SLOT, word ^ LOG_OPS);
  return wasEnabled;
}
