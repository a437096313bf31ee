import { callMock, interfaceOf } from "../../mocks/calls";
import { waitUntilMined } from "../../mocks/blocks/mining";
import { rpc } from "../../mocks/rpc";
import { ZERO_ADDRESS } from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import { isAcp, type PermitTerms } from "../../protocol/permission";
import type { ClientConnection } from "../connection";
import type { PermitStore } from "./store";

const MOST_TRIES = 1_000;

type Revoker = Pick<PermitTerms, "validatorId" | "validatorContract">;

/** The ACL's revoker, and an id for a new ACP: a time that is not in the future, not revoked, and new to the store. */
export async function newRevoker({ provider, account }: ClientConnection, store: PermitStore): Promise<Revoker> {
  const [validatorContract] = (await callMock(provider, "ACL", "defaultRevokerContract")) as unknown as [string];
  if (validatorContract === ZERO_ADDRESS) {
    throw new CofheError(
      "InvalidPermit",
      "the ACL names no revoker. Give the permit a validatorContract and a validatorId.",
    );
  }
  const ask = async (method: string, ...args: unknown[]): Promise<bigint> => {
    const data = interfaceOf("ACPTimestampRevoker").encodeFunctionData(method, [account, ...args]);
    return BigInt(await rpc(provider, "eth_call", { to: validatorContract, data }, "latest"));
  };
  const latestTime = async (): Promise<number> =>
    Number((await rpc<{ timestamp: string }>(provider, "eth_getBlockByNumber", "latest", false)).timestamp);
  const now = await latestTime();
  // A revoker of the project's own need not have this getter.
  const revokedUpTo = Number(await ask("revokeAllAt").catch(() => 0n));
  let used = store.usedRevokerIds();

  for (let id = now; id > revokedUpTo && id > now - MOST_TRIES; id--) {
    if (used.has(id)) continue;
    store.reserveRevokerId(id);
    if ((await ask("disabled", id)) === 0n) return { validatorId: id, validatorContract };
    used = store.usedRevokerIds();
  }
  // Every such time is used up, as just after revokeAllExisting, so the chain's clock has to move on.
  let id = Math.max(now, revokedUpTo) + 1;
  while (used.has(id)) id++;
  store.reserveRevokerId(id);
  await rpc(provider, "evm_mine", id).catch(async (error: unknown) => {
    // Another client may have moved it further meanwhile.
    if ((await latestTime()) < id) throw error;
  });
  return { validatorId: id, validatorContract };
}

export async function revoke({ provider, account, signer }: ClientConnection, permit: PermitTerms): Promise<void> {
  if (!isAcp(permit) || permit.validatorContract === ZERO_ADDRESS || permit.validatorId === 0) {
    throw new CofheError(
      "InvalidPermit",
      "this permit names no revoker, so it holds until it expires. Make one with permits.create({ revocable: true }).",
    );
  }
  if (permit.issuer !== account) {
    throw new CofheError(
      "InvalidPermit",
      `only its issuer, ${permit.issuer}, can revoke this permit, and this client's account is ${account}.`,
    );
  }
  const data = interfaceOf("ACPTimestampRevoker").encodeFunctionData("revokeSingle", [permit.validatorId]);
  const { hash } = await signer.sendTransaction({ to: permit.validatorContract, data });
  if (Number((await waitUntilMined(provider, hash))?.status) === 0) {
    throw new CofheError("TransactionReverted", `the revoker ${permit.validatorContract} refused transaction ${hash}.`);
  }
}
