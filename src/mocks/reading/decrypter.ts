import { isAcp, type SignedPermit } from "../../protocol/permission";
import { callMock, interfaceOf } from "../calls";
import { requireMocks } from "../install/presence";
import { type AccessAdviser, permitError, refusalError } from "./refusals";
import { type Provider, revertDataOf } from "../rpc";

/** Reads a plaintext as the on-chain ACL allows: with the permit's access, or without one if it is public. */
export async function decrypt(
  provider: Provider,
  handle: bigint,
  permit?: SignedPermit,
  advise?: AccessAdviser,
): Promise<bigint> {
  const answer = await askDecrypter(provider, handle, permit);
  if (typeof answer === "bigint") return answer;
  throw await refusalError(provider, answer, handle, permit, advise);
}

/** The plaintext, or the name of the refusal. */
export async function askDecrypter(
  provider: Provider,
  handle: bigint,
  permit?: SignedPermit,
): Promise<bigint | string> {
  const query = permit
    ? callMock(provider, "MockQueryDecrypter", `decryptForTxWith${isAcp(permit) ? "ACP" : "Permit"}`, handle, permit)
    : callMock(provider, "MockQueryDecrypter", "decryptForTxWithoutPermit", handle);
  const [allowed, refusal, value] = await query.catch(async (error: unknown) => {
    await requireMocks(provider);
    throw error;
  });
  return allowed ? (value as bigint) : (refusal as string);
}

/** Asks the ACL whether a permit is valid now, and throws the named cause if it is not. */
export async function requireValidPermit(provider: Provider, permit: SignedPermit): Promise<void> {
  try {
    await callMock(provider, "ACL", isAcp(permit) ? "checkPermissionValidity" : "checkPermitValidity", permit);
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    const name = data.length < 10 ? undefined : interfaceOf("ACL").getError(data.slice(0, 10))?.name;
    throw await permitError(provider, name ?? "", permit);
  }
}
