import { DECRYPT_RESULT_SIGNER_ADDRESS, INPUT_SIGNER_ADDRESS } from "../protocol/addresses";
import type { MockSettings } from "./default-settings";
import type { Provider } from "./rpc";
import { readSlot, writeSlot } from "./storage";

// The layout of contracts/lib/Settings.sol.
const MAIN_SLOT = 0xd842b8a16155012506f237f98ccf6e5e360bcc35f6520104a96c1411a48e5e00n;
const VERIFIER_SLOT = MAIN_SLOT + 1n;
const OWNER_SLOT = MAIN_SLOT + 2n;
const FORKED_ACL_SLOT = MAIN_SLOT + 3n;
const HAS_FORKED_ACL = 1n << 224n;
const LOG_OPS = 1n << 232n;
const INSTALLED = 1n << 160n;
const RANDOM_DELAY = (1n << 64n) - 1n;

/** Each storage slot that configures the task manager, with its value. The one that marks it installed is last. */
export function settingsSlots(settings: MockSettings, owner: bigint, forkedAcl: bigint): Array<[bigint, bigint]> {
  const [zoneMin, zoneMax] = settings.securityZones.map(BigInt);
  const flags = (forkedAcl === 0n ? 0n : HAS_FORKED_ACL) | (settings.logMocks ? LOG_OPS : 0n);
  const delay = settings.decryptDelay === "random" ? RANDOM_DELAY : BigInt(settings.decryptDelay);
  return [
    [MAIN_SLOT, BigInt(DECRYPT_RESULT_SIGNER_ADDRESS) | (zoneMin << 160n) | (zoneMax << 192n) | flags],
    [VERIFIER_SLOT, (settings.verifyInputs ? BigInt(INPUT_SIGNER_ADDRESS) : 0n) | (delay << 160n)],
    [FORKED_ACL_SLOT, forkedAcl],
    [OWNER_SLOT, owner | INSTALLED],
  ];
}

export async function hasMocks(provider: Provider): Promise<boolean> {
  return ((await readSlot(provider, OWNER_SLOT)) & INSTALLED) !== 0n;
}

export function readForkedAcl(provider: Provider): Promise<bigint> {
  return readSlot(provider, FORKED_ACL_SLOT);
}

/** Turns logs on or off, and tells whether they were on. */
export async function switchLogs(provider: Provider, enabled: boolean): Promise<boolean> {
  const word = await readSlot(provider, MAIN_SLOT);
  const wasEnabled = (word & LOG_OPS) !== 0n;
  if (enabled !== wasEnabled) await writeSlot(provider, MAIN_SLOT, word ^ LOG_OPS);
  return wasEnabled;
}
