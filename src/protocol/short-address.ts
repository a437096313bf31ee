import { getAddress } from "ethers";

/** `0xf39F…2266` */
export function shortAddress(address: string): string {
  const text = getAddress(address);
  return `${text.slice(0, 6)}…${text.slice(-4)}`;
}
