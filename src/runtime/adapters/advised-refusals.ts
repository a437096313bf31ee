import { type Provider, rpc } from "../../mocks/rpc";
import { COFHEJS_QUERY_DECRYPTER_ADDRESS, QUERY_DECRYPTER_ADDRESS } from "../../protocol/addresses";
import type { SignedPermit } from "../../protocol/permission";
import { accessAdviser } from "../api/advice";
import type { Host } from "../host";

// The decrypter refuses with a bare name, such as "NotAllowed". This finds those answers, and the advice for each.

export interface Refusal {
  name: string;
  handle: bigint;
  permit?: SignedPermit;
}

/** The argument of viem's `readContract`. */
export interface Read {
  address: string;
  functionName: string;
  args: unknown[];
}

/** `(false, …)` */
const REFUSED = `0x${"0".repeat(64)}`;
const DECRYPTING = /^(query(Decrypt|SealOutput)|decryptForTx\w+)$/;

/** An `eth_call` from cofhejs, which puts the decrypter's text into its error as it is. */
export async function callWithAdvice(host: Host, call: { to: string; data: string }): Promise<string> {
  const result = await rpc(host.provider, "eth_call", call, "latest");
  const refusal = await refusalInCall(call, result);
  if (refusal === undefined) return result;
  const { AbiCoder } = await import("ethers");
  const text = `${refusal.name}${await adviceFor(host, host.provider, refusal)}`;
  return AbiCoder.defaultAbiCoder().encode(["bool", "string", "uint256"], [false, text, 0]);
}

export async function refusalInCall(
  { to, data }: { to?: string; data: string },
  result: string,
): Promise<Refusal | undefined> {
  if (!isDecrypter(to) || !result.startsWith(REFUSED)) return undefined;
  const decrypter = (await import("../../mocks/calls")).interfaceOf("MockQueryDecrypter");
  const { fragment, args } = decrypter.parseTransaction({ data })!;
  if (!DECRYPTING.test(fragment.name)) return undefined;
  const permit = args.length > 1 ? args.at(-1).toObject() : undefined;
  return { name: decrypter.decodeFunctionResult(fragment, result)[1], handle: args[0], permit };
}

export function refusalInRead({ address, functionName, args }: Read, result: unknown): Refusal | undefined {
  if (!isDecrypter(address) || !DECRYPTING.test(functionName)) return undefined;
  const [allowed, name] = result as [boolean, string];
  const permit = args.length > 1 ? (args.at(-1) as SignedPermit) : undefined;
  return allowed ? undefined : { name, handle: BigInt(args[0] as bigint), permit };
}

/** What to put after the refusal's name. */
export async function adviceFor(host: Host, provider: Provider, { name, handle, permit }: Refusal): Promise<string> {
  const { refusalError } = await import("../../mocks/reading/refusals");
  return refusalError(provider, name, handle, permit, accessAdviser(host, provider)).then(
    ({ detail }) => `: ${detail}`,
    // The refusal matters more than a fault in explaining it.
    () => "",
  );
}

function isDecrypter(address: string | undefined): boolean {
  return address === QUERY_DECRYPTER_ADDRESS || address === COFHEJS_QUERY_DECRYPTER_ADDRESS;
}
