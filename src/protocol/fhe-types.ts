/** The encrypted types, with the names and ids that the published clients use. `Uint160` is `eaddress`. */
export const FheTypes = {
  Bool: 0,
  Uint8: 2,
  Uint16: 3,
  Uint32: 4,
  Uint64: 5,
  Uint128: 6,
  Uint160: 7,
  Uint256: 8,
} as const;

export type FheTypes = (typeof FheTypes)[keyof typeof FheTypes];

const TYPES = {
  0: { name: "ebool", bits: 1 },
  2: { name: "euint8", bits: 8 },
  3: { name: "euint16", bits: 16 },
  4: { name: "euint32", bits: 32 },
  5: { name: "euint64", bits: 64 },
  6: { name: "euint128", bits: 128 },
  7: { name: "eaddress", bits: 160 },
  8: { name: "euint256", bits: 256 },
} as const;

export type FheTypeName = (typeof TYPES)[FheTypes]["name"];

/** The most bits that one proof, and so one encryption call, can hold. */
export const MAX_BITS_PER_CALL = 2048;

/** A handle keeps its zone in one signed byte, and FHE.sol refuses negative zones. */
export const MAX_SECURITY_ZONE = 127;

export function isFheType(id: unknown): id is FheTypes {
  return typeof id === "number" && id in TYPES;
}

export function isSecurityZone(zone: unknown): zone is number {
  return typeof zone === "number" && Number.isInteger(zone) && zone >= 0 && zone <= MAX_SECURITY_ZONE;
}

export function typeName(type: FheTypes): FheTypeName {
  return TYPES[type].name;
}

export function typeNamed(name: string): FheTypes | undefined {
  return Object.values(FheTypes).find((type) => typeName(type) === name);
}

export function bitsOf(type: FheTypes): number {
  return TYPES[type].bits;
}

/** A search asks for one at each step. */
const maxima: bigint[] = [];

export function maxValueOf(type: FheTypes): bigint {
  return (maxima[type] ??= (1n << BigInt(bitsOf(type))) - 1n);
}
