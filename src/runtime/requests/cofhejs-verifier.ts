import { VERIFIER_SELECTORS } from "../../generated/code";
import { type Provider, rpc } from "../../mocks/rpc";
import { hasMocks } from "../../mocks/install/settings";
import { COFHEJS_ZK_VERIFIER_ADDRESS, ZK_VERIFIER_ADDRESS } from "../../protocol/addresses";
import { isObject } from "../../protocol/records";
import type { Request } from "./request";

// From Osaka on, cofhejs's verifier address is the P-256 precompile, and code set there never runs.

const RLP_ENCODED_ADDRESS = `94${COFHEJS_ZK_VERIFIER_ADDRESS.slice(2)}`;

/** A quick look, made of every call. A raw transaction is only decoded later. */
export function isForCofhejsVerifier({ params }: Request): boolean {
  const call: unknown = Array.isArray(params) ? params[0] : undefined;
  if (typeof call === "string") return call.includes(RLP_ENCODED_ADDRESS);
  return isObject(call) && isVerifierCall(call.to, call.data ?? call.input);
}

export async function sendToVerifier(provider: Provider, args: Request): Promise<unknown> {
  if (!(await hasMocks(provider))) return provider.request(args);
  const [call, ...rest] = args.params as [string | object, ...unknown[]];
  if (typeof call !== "string") return rpc(provider, args.method, { ...call, to: ZK_VERIFIER_ADDRESS }, ...rest);

  // A signed transaction cannot be redirected, so it goes through as it is and its effect is applied after it.
  const { Transaction } = await import("ethers");
  const { to, data } = Transaction.from(call);
  if (!isVerifierCall(to, data)) return provider.request(args);
  // Throws what the verifier would revert with.
  await rpc(provider, "eth_call", { to: ZK_VERIFIER_ADDRESS, data }, "pending");
  const hash = await provider.request(args);
  await (await import("../../mocks/verifier-transaction")).applyVerifierCall(provider, data);
  return hash;
}

/** ABI-encoded calldata is 4 bytes and whole words, so it is never the precompile's 160 bytes. */
function isVerifierCall(to: unknown, data: unknown): boolean {
  return (
    to === COFHEJS_ZK_VERIFIER_ADDRESS &&
    typeof data === "string" &&
    (data.length - 10) % 64 === 0 &&
    VERIFIER_SELECTORS.includes(data.slice(0, 10).toLowerCase())
  );
}
