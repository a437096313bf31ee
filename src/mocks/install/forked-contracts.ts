import { ADDRESS_BOOK_ADDRESS, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { toWord } from "../../protocol/handle";
import { type Provider, rpc } from "../rpc";
import { type ForkedContracts, hasMocks, readForkedContracts } from "./settings";
import { codeAt } from "../storage";

const ACL_GETTER = "0xde287359";
const FIRST_TASK_MANAGER_GETTER = `0x25adb56b${toWord(1n).slice(2)}`;

// As in contracts/lib/Addresses.sol.
const DISPLACED_CODE_ADDRESS = "0x0000000000000000000000000000000000005008";

/**
 * Finds the CoFHE that the mocks are about to replace, and moves its task manager's code aside, so that its grants and
 * published results stay in force. Gives undefined where there is none.
 */
export async function adoptForkedContracts(provider: Provider): Promise<ForkedContracts | undefined> {
  const [displaced, book] = await Promise.all(
    [TASK_MANAGER_ADDRESS, ADDRESS_BOOK_ADDRESS].map((address) => codeAt(provider, address)),
  );
  if (displaced === "0x" && book === "0x") return undefined;
  if (await hasMocks(provider)) return readForkedContracts(provider);

  if (displaced !== "0x") await rpc(provider, "hardhat_setCode", DISPLACED_CODE_ADDRESS, displaced);
  const named = await contractNamedBy(provider, ADDRESS_BOOK_ADDRESS, FIRST_TASK_MANAGER_GETTER);
  const booked = BigInt(named ?? 0) === BigInt(TASK_MANAGER_ADDRESS) ? undefined : named;
  return {
    acl: BigInt((await contractNamedBy(provider, TASK_MANAGER_ADDRESS, ACL_GETTER)) ?? 0),
    bookedTaskManager: BigInt(booked ?? 0),
    bookedAcl: BigInt((booked && (await contractNamedBy(provider, booked, ACL_GETTER))) ?? 0),
  };
}

/** Undefined if the contract lacks the getter, or its answer has no code. */
async function contractNamedBy(provider: Provider, to: string, data: string): Promise<string | undefined> {
  // "pending", because Hardhat cannot run calls on the fork block of a chain that it does not know.
  const answer = await rpc(provider, "eth_call", { to, data }, "pending").catch(() => "0x");
  if (!/^0x0{24}[0-9a-f]{40}$/.test(answer)) return undefined;
  const address = `0x${answer.slice(-40)}`;
  return (await codeAt(provider, address)) === "0x" ? undefined : address;
}
