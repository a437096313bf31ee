import { ADDRESS_BOOK_ADDRESS, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { isObject } from "../../protocol/records";
import type { Ethers, Host } from "../host";
import type { Request } from "./request";

/** Code that was compiled with FHE.sol has one of these in it. */
const USES_FHE = new RegExp([TASK_MANAGER_ADDRESS, ADDRESS_BOOK_ADDRESS].map((each) => each.slice(2)).join("|"), "i");

export function deploysFheContract({ method, params }: Request): boolean {
  const [call] = method === "eth_sendTransaction" && Array.isArray(params) ? (params as unknown[]) : [];
  return isObject(call) && !call.to && USES_FHE.test(String(call.data));
}

/** Has the project's ethers name a plain value in an input's place. It loads no ethers for a project that uses none. */
export async function adviseOnPlainInputs(host: Host): Promise<void> {
  const ethers = host.ethers ?? (require.cache[require.resolve("ethers")]?.exports as Ethers | undefined);
  if (ethers?.Interface) (await import("../../client/plain-inputs")).watchPlainInputs(ethers.Interface);
}
