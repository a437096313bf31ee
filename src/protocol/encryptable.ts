import type { FheTypes } from "./fhe-types";

export type Integer = bigint | number | string;

/** A plain value marked for encryption. Those of `cofhejs` and `@cofhe/sdk` have the same shape. */
export interface EncryptableItem<Type extends FheTypes = FheTypes> {
  data: Integer | boolean;
  utype: Type;
  securityZone?: number;
}

/** What a contract takes for an `InEuint32` or any other `InE…` parameter. */
export interface EncryptedInput<Type extends FheTypes = FheTypes> {
  ctHash: bigint;
  securityZone: number;
  utype: Type;
  signature: `0x${string}`;
}

function marker<Type extends FheTypes, Accepted extends Integer | boolean = Integer>(utype: Type) {
  return <Data extends Accepted>(data: Data, securityZone = 0): { data: Data; securityZone: number; utype: Type } => ({
    data,
    securityZone,
    utype,
  });
}

/**
 * Marks values for `client.encrypt`, which checks them.
 *
 * @example
 * const [amount] = await client.encrypt([Encryptable.uint64(5n)]);
 */
export const Encryptable = {
  bool: marker<0, boolean>(0),
  uint8: marker(2),
  uint16: marker(3),
  uint32: marker(4),
  uint64: marker(5),
  uint128: marker(6),
  address: marker<7, string | bigint>(7),
  uint256: marker(8),
};
