import { shortAddress } from "../protocol/short-address";

export interface KnownContract {
  name: string;
  /** Function signatures by selector, without `0x`. */
  signatures: Map<string, string>;
}

export interface Call {
  to?: string | null;
  input: string;
}

export function selectorIn({ input }: Call): string {
  return input.slice(2, 10);
}

/**
 * The one name that every table and message has for what a transaction called: `Token.transfer`, or `new Token`.
 * Overloads share it.
 * @param contracts The contract that is called or created, and then those whose code it runs, if it is a proxy.
 */
export function functionName(call: Call, contracts: Array<KnownContract | undefined>): string {
  if (!call.to) return `new ${contracts[0]?.name ?? "contract"}`;
  const selector = selectorIn(call);
  const owner = contracts.find((contract) => contract?.signatures.has(selector));
  if (owner !== undefined) return `${owner.name}.${owner.signatures.get(selector)!.split("(")[0]}`;
  return `${contracts.findLast(Boolean)?.name ?? shortAddress(call.to)}.${selector ? `0x${selector}` : "receive"}`;
}
