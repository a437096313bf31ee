import { formatEther } from "ethers";
import { typeOf } from "../../protocol/handle";
import { decodePlaintext } from "../../protocol/plaintext";
import { typeNameOf } from "../../replay/recording/recording";

const GWEI = 10n ** 9n;

export function valueText(handle: bigint, value: bigint | undefined): string {
  return value === undefined ? "?" : String(decodePlaintext(typeOf(handle), value));
}

/** `1.5 ether`. Less than a gwei would be a row of zeros, and stays in wei. */
export function etherText(wei: bigint): string {
  return wei < GWEI ? `${wei} wei` : `${formatEther(wei).replace(/\.0$/, "")} ether`;
}

/** `the euint32 8`. */
export function describeValue(handle: bigint, value: bigint | undefined): string {
  return `the ${typeNameOf(handle)} ${valueText(handle, value)}`;
}

export function listed(items: string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
