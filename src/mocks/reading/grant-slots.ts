import { concat, keccak256 } from "ethers";
import { toWord } from "../../protocol/handle";

// The layout of contracts/lib/Grants.sol.
const GRANTS_SLOT = 0x7fd7c213a500580b868d95a22537b867b440f6a9585e86a38378ccf3a22e9900n;

const entry = (key: bigint, slot: bigint): bigint => BigInt(keccak256(concat([toWord(key), toWord(slot)])));

export function grantSlot(handle: bigint, account: string): bigint {
  return entry(BigInt(account), entry(handle, GRANTS_SLOT));
}

export function publicGrantSlot(handle: bigint): bigint {
  return entry(handle, GRANTS_SLOT + 1n);
}
