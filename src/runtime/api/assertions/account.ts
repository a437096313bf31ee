import { isAddressable } from "ethers";
import { CofheError } from "../../../protocol/cofhe-error";
import { readAddress } from "../../../protocol/plaintext";

/** The checksummed address of an `AccountLike`, or undefined. */
export async function addressOf(account: unknown): Promise<string | undefined> {
  const given = await account;
  return readAddress(isAddressable(given) ? await given.getAddress() : given);
}

/** A second account would be dropped, and the assertion would pass without a look at it. */
export async function refuseFurtherAccounts(further: unknown[], advice: string): Promise<void> {
  if ((await Promise.all(further.flat().map(addressOf))).some(Boolean))
    throw new CofheError("InvalidArguments", advice);
}
