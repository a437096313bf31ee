import { getAddress, toBeHex } from "ethers";
import { type Provider, rpc } from "../mocks/rpc";
import { codeAt, readSlot } from "../mocks/storage";

// ERC-1967.
const IMPLEMENTATION_SLOT = 0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbcn;
const BEACON_SLOT = 0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50n;
const IMPLEMENTATION_GETTER = "0x5c60da1b";

/** An ERC-1167 clone, or an account with EIP-7702 code. */
const FORWARDING_CODE = /^0x(?:363d3d373d3d3d363d73|ef0100)([0-9a-f]{40})/;

/** The address whose code runs for this one: itself, unless it is a standard proxy. */
export async function implementationOf(provider: Provider, address: string): Promise<string> {
  const code = await codeAt(provider, address);
  if (code === "0x") return address;
  const forwarded = FORWARDING_CODE.exec(code)?.[1];
  if (forwarded !== undefined) return getAddress(`0x${forwarded}`);

  let target = await readSlot(provider, IMPLEMENTATION_SLOT, address);
  const beacon = target === 0n ? await readSlot(provider, BEACON_SLOT, address) : 0n;
  if (beacon !== 0n) {
    const call = { to: toBeHex(beacon, 20), data: IMPLEMENTATION_GETTER };
    target = await rpc(provider, "eth_call", call, "latest")
      .then(BigInt)
      .catch(() => 0n);
  }
  return target === 0n ? address : getAddress(toBeHex(BigInt.asUintN(160, target), 20));
}
