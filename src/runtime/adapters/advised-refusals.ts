import { rpc } from "../../mocks/rpc";
import { COFHEJS_QUERY_DECRYPTER_ADDRESS, QUERY_DECRYPTER_ADDRESS } from "../../protocol/addresses";
import type { SignedPermit } from "../../protocol/permission";
import { accessAdviser } from "../advice";
import type { Host } from "../host";

/** `(false, …)` */
const REFUSED = `0x${"0".repeat(64)}`;

/**
 * An `eth_call` for a published client. Those put the decrypter's refusal into their error as it is, so the advice is
 * added to its name here. The decrypter itself keeps giving the bare name.
 */
export async function callWithAdvice(host: Host, params: unknown[]): Promise<string> {
  const { provider } = host;
  const result = await rpc(provider, "eth_call", ...params);
  const { to, data } = params[0] as { to?: string; data: string };
  const isDecrypter = to === QUERY_DECRYPTER_ADDRESS || to === COFHEJS_QUERY_DECRYPTER_ADDRESS;
  if (!isDecrypter || !result.startsWith(REFUSED)) return result;

  const [{ interfaceOf }, { refusalError }] = await Promise.all([
    import("../../mocks/calls"),
    import("../../mocks/refusals"),
  ]);
  const decrypter = interfaceOf("MockQueryDecrypter");
  const { fragment, args } = decrypter.parseTransaction({ data })!;
  if (fragment.outputs[1]?.type !== "string" || fragment.name === "mockQueryDecrypt") return result;
  const [, refusal, value] = decrypter.decodeFunctionResult(fragment, result);
  const permit = (args.length > 1 ? args.at(-1).toObject() : undefined) as SignedPermit | undefined;
  const advice = await refusalError(provider, refusal, args[0], permit, accessAdviser(host, provider)).then(
    ({ detail }) => `: ${detail}`,
    // The refusal matters more than a fault in explaining it.
    () => "",
  );
  return decrypter.encodeFunctionResult(fragment, [false, refusal + advice, value]);
}
