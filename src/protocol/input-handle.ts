import { AbiCoder, keccak256 } from "ethers";
import type { FheTypes } from "./fhe-types";
import { withMetadata } from "./handle";

// The layout of contracts/lib/InputHandles.sol.

/** `published` is cofhejs or `@cofhe/sdk`, through the verifier's mock or the gateway. */
const CLIENTS = ["published", "built-in"] as const;

/** What an input's handle says of how it was made. */
export interface InputOrigin {
  /** 128 bits that the inputs of one call share. */
  batch: bigint;
  client: (typeof CLIENTS)[number];
  index: number;
  count: number;
}

export interface Sender {
  address: string;
  chainId: number;
}

export function inputHandle(origin: InputOrigin, sender: Sender, type: FheTypes, zone: number): bigint {
  const { batch, client, index, count } = origin;
  const head = (BigInt.asUintN(128, batch) << 32n) | BigInt((CLIENTS.indexOf(client) << 24) | (index << 12) | count);
  return withMetadata(withBinding(head, sender), type, zone);
}

/** Its last two bytes do not count. */
export function isMadeFor(handle: bigint, sender: Sender): boolean {
  return withBinding(handle >> 96n, sender) >> 16n === handle >> 16n;
}

/** Undefined for nearly any handle that `inputHandle` or the verifier's mock did not make. */
export function originOf(handle: bigint): InputOrigin | undefined {
  const tail = Number(BigInt.asUintN(32, handle >> 96n));
  const client = CLIENTS[tail >>> 24];
  const index = (tail >> 12) & 0xfff;
  const count = tail & 0xfff;
  return client !== undefined && index < count ? { batch: handle >> 128n, client, index, count } : undefined;
}

function withBinding(head: bigint, { address, chainId }: Sender): bigint {
  const hash = keccak256(
    AbiCoder.defaultAbiCoder().encode(["uint256", "address", "uint256"], [head, address, chainId]),
  );
  return (head << 96n) | (BigInt(hash) >> 160n);
}
