import { DECRYPTING, isDecrypter, readCallOf, type ValueRequest } from "../../mocks/reading/read-calls";
import { type Provider, rpc } from "../../mocks/rpc";
import type { SignedPermit } from "../../protocol/permission";
import { accessAdviser } from "../api/advice";
import type { Host } from "../host";

// The decrypter refuses with a bare name, such as "NotAllowed". This finds those answers, and the advice for each.

export interface Refusal extends ValueRequest {
  name: string;
}

/** The argument of viem's `readContract`. */
export interface Read {
  address: string;
  functionName: string;
  args: unknown[];
}

/** An `eth_call` from cofhejs, which puts the decrypter's text into its error as it is. */
export async function callWithAdvice(host: Host, call: { to: string; data: string }): Promise<string> {
  const result = await rpc(host.provider, "eth_call", call, "latest");
  const refusal = refusalInCall(call, result);
  if (refusal === undefined) return result;
  const text = `${refusal.name}${await adviceFor(host, host.provider, refusal)}`;
  return readCallOf(call.to, call.data)!.refuse(result, [text]);
}

export function refusalInCall({ to, data }: { to?: string; data: string }, result: string): Refusal | undefined {
  const call = isDecrypter(to) ? readCallOf(to, data) : undefined;
  const name = call?.answersIn(result)[0]?.refusal;
  return name ? { name, ...call.requests[0] } : undefined;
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
