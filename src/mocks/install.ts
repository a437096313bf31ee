import { CODE } from "../generated/code";
import * as addresses from "../protocol/addresses";
import type { MockSettings } from "./default-settings";
import { MOCKS } from "./names";
import { forkBlockOf, type Provider, quantity, rpc } from "./rpc";
import { hasMocks, readForkedAcl, settingsSlots } from "./settings";
import { writeSlot } from "./storage";

const { TASK_MANAGER_ADDRESS } = addresses;

const INPUT_SIGNER_BALANCE = 10_000n * 10n ** 18n;
const ACL_GETTER_SELECTOR = "0xde287359";

/** Puts the mocks on a development chain and writes their settings. It keeps plaintexts and grants. */
export async function installMocks(provider: Provider, settings: MockSettings): Promise<void> {
  const forkedAcl = await findForkedAcl(provider);
  const [owner = 0] = await rpc<string[]>(provider, "eth_accounts");

  for (const [name, address] of MOCKS) await rpc(provider, "hardhat_setCode", address, CODE[name]);
  if ((await codeAt(provider, addresses.MULTICALL3_ADDRESS)) === "0x") {
    await rpc(provider, "hardhat_setCode", addresses.MULTICALL3_ADDRESS, CODE.Multicall3);
  }
  // The published clients register inputs with transactions from this account.
  await rpc(provider, "hardhat_setBalance", addresses.INPUT_SIGNER_ADDRESS, quantity(INPUT_SIGNER_BALANCE));
  for (const [slot, value] of settingsSlots(settings, BigInt(owner), forkedAcl)) await writeSlot(provider, slot, value);
}

/**
 * Installs the mocks unless the task manager's address is taken: by them, or by code that the user put there.
 * Only the contract that a fork brought along is replaced.
 */
export async function ensureMocks(provider: Provider, settings: MockSettings): Promise<"ours" | "theirs"> {
  const code = await codeAt(provider, TASK_MANAGER_ADDRESS);
  const installed = await hasMocks(provider);
  if (code === CODE.MockTaskManager && installed) return "ours";
  const isForeign = code !== "0x" && code !== CODE.MockTaskManager;
  if (isForeign && (installed || (await forkBlockOf(provider)) === undefined)) return "theirs";
  await installMocks(provider, settings);
  return "ours";
}

export function codeAt(provider: Provider, address: string): Promise<string> {
  return rpc(provider, "eth_getCode", address, "latest");
}

/** The ACL of the task manager that is about to be replaced. Its grants stay in force. */
async function findForkedAcl(provider: Provider): Promise<bigint> {
  if ((await codeAt(provider, TASK_MANAGER_ADDRESS)) === "0x") return 0n;
  if (await hasMocks(provider)) return readForkedAcl(provider);
  // "pending", because Hardhat cannot run calls on the fork block of a chain that it does not know.
  const call = rpc(provider, "eth_call", { to: TASK_MANAGER_ADDRESS, data: ACL_GETTER_SELECTOR }, "pending");
  // A contract without that getter has no ACL to consult.
  const answer = await call.catch(() => "0x");
  if (!/^0x0{24}[0-9a-f]{40}$/.test(answer)) return 0n;
  return (await codeAt(provider, `0x${answer.slice(-40)}`)) === "0x" ? 0n : BigInt(answer);
}
