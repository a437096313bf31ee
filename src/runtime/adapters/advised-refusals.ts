import { type Provider, rpc } from "../../mocks/rpc";
import { COFHEJS_QUERY_DECRYPTER_ADDRESS, QUERY_DECRYPTER_ADDRESS } from "../../protocol/addresses";
import type { SignedPermit } from "../../protocol/permission";
import { accessAdviser } from "../api/advice";
import type { Host } from "../host";

// The published clients put the decrypter's refusal into their error as it is, so the advice is added to its name on
// the way to them. The decrypter itself keeps giving the bare name.

export interface Read {
  address: string;
  functionName: string;
  args: unknown[];
}

/** `(false, …)` */
const REFUSED = `0x${"0".repeat(64)}`;
const DECRYPTING = /^(query(Decrypt|SealOutput)|decryptForTx\w+)$/;

/** An `eth_call` from cofhejs or the SDK, through a provider that the plugin gave it. */
export async function callWithAdvice(host: Host, params: unknown[]): Promise<string> {
  const result = await rpc(host.provider, "eth_call", ...params);
  const { to, data } = params[0] as { to?: string; data: string };
  if (!isDecrypter(to) || !result.startsWith(REFUSED)) return result;

  const decrypter = (await import("../../mocks/calls")).interfaceOf("MockQueryDecrypter");
  const { fragment, args } = decrypter.parseTransaction({ data })!;
  if (!DECRYPTING.test(fragment.name)) return result;
  const [, refusal, value] = decrypter.decodeFunctionResult(fragment, result);
  const permit = args.length > 1 ? args.at(-1).toObject() : undefined;
  const advised = await withAdvice(host, host.provider, refusal, args[0], permit);
  return decrypter.encodeFunctionResult(fragment, [false, advised, value]);
}

/** What an SDK client is to see of a `readContract` on a viem client of the user's own. */
export async function resultWithAdvice(host: Host, provider: Provider, read: Read, result: unknown): Promise<unknown> {
  if (!isDecrypter(read.address) || !DECRYPTING.test(read.functionName)) return result;
  const [allowed, refusal, value] = result as [boolean, string, unknown];
  if (allowed || refusal.includes(":")) return result;
  const permit = read.args.length > 1 ? (read.args.at(-1) as SignedPermit) : undefined;
  return [false, await withAdvice(host, provider, refusal, BigInt(read.args[0] as bigint), permit), value];
}

function isDecrypter(address: string | undefined): boolean {
  return address === QUERY_DECRYPTER_ADDRESS || address === COFHEJS_QUERY_DECRYPTER_ADDRESS;
}

async function withAdvice(
  host: Host,
  provider: Provider,
  refusal: string,
  handle: bigint,
  permit?: SignedPermit,
): Promise<string> {
  const { refusalError } = await import("../../mocks/refusals");
  return refusalError(provider, refusal, handle, permit, accessAdviser(host, provider)).then(
    ({ detail }) => `${refusal}: ${detail}`,
    // The refusal matters more than a fault in explaining it.
    () => refusal,
  );
}
