import { isAddressable } from "ethers";
import { readAddress } from "../../../protocol/plaintext";

/** The checksummed address of an `AccountLike`, or undefined. */
export async function addressOf(account: unknown): Promise<string | undefined> {
  const given = await account;
  return readAddress(isAddressable(given) ? await given.getAddress() : given);
}
