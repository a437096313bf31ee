import { CODE } from "../../generated/code";
import * as addresses from "../../protocol/addresses";
import type { MockSettings } from "./default-settings";
import { adoptForkedContracts } from "./forked-contracts";
import { MOCKS } from "../names";
import { forkBlockOf, type Provider, quantity, rpc } from "../rpc";
import { hasMocks, nameShareRegistry, settingsSlots } from "./settings";
import { codeAt, writeSlot } from "../storage";
import { leaveClockUnattended } from "./wall-clock";

const { TASK_MANAGER_ADDRESS } = addresses;

const INPUT_SIGNER_BALANCE = 10_000n * 10n ** 18n;

/**
 * Puts the mocks on a development chain and writes their settings. It keeps plaintexts and grants.
 * @param isRemote The chain is a node in another process, which clients may reach without the plugin.
 */
export async function installMocks(provider: Provider, settings: MockSettings, isRemote = false): Promise<void> {
  const forked = await adoptForkedContracts(provider);
  const [owner = 0] = await rpc<string[]>(provider, "eth_accounts");

  for (const [name, address] of MOCKS) await rpc(provider, "hardhat_setCode", address, CODE[name]);
  if ((await codeAt(provider, addresses.MULTICALL3_ADDRESS)) === "0x") {
    await rpc(provider, "hardhat_setCode", addresses.MULTICALL3_ADDRESS, CODE.Multicall3);
  }
  // The published clients register inputs with transactions from this account.
  await rpc(provider, "hardhat_setBalance", addresses.INPUT_SIGNER_ADDRESS, quantity(INPUT_SIGNER_BALANCE));
  if (isRemote) await leaveClockUnattended(provider);
  await nameShareRegistry(provider, settings);
  for (const [slot, value] of settingsSlots(settings, BigInt(owner), forked)) await writeSlot(provider, slot, value);
}

/**
 * Installs the mocks unless the task manager's address is taken: by them, or by code that the user put there.
 * Only the contract that a fork brought along is replaced.
 */
export async function ensureMocks(
  provider: Provider,
  settings: MockSettings,
  isRemote = false,
): Promise<"ours" | "theirs"> {
  const code = await codeAt(provider, TASK_MANAGER_ADDRESS);
  const installed = await hasMocks(provider);
  if (code === CODE.MockTaskManager && installed) return "ours";
  const isForeign = code !== "0x" && code !== CODE.MockTaskManager;
  if (isForeign && (installed || (await forkBlockOf(provider)) === undefined)) return "theirs";
  await installMocks(provider, settings, isRemote);
  return "ours";
}
