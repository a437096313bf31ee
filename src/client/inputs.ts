import { randomBytes, toBigInt } from "ethers";
import { interfaceOf } from "../mocks/calls";
import { storePlaintext } from "../mocks/plaintexts";
import type { Provider } from "../mocks/rpc";
import { sendSignedByVerifier } from "../mocks/verifier-transaction";
import { ZK_VERIFIER_ADDRESS } from "../protocol/addresses";
import { CofheError } from "../protocol/cofhe-error";
import type { EncryptableItem, EncryptedInput } from "../protocol/encryptable";
import * as fhe from "../protocol/fhe-types";
import { withMetadata } from "../protocol/handle";
import { encodePlaintext } from "../protocol/plaintext";
import { signInput } from "../protocol/signatures";
import { show } from "../protocol/text";

export interface CheckedItem {
  utype: fhe.FheTypes;
  securityZone: number;
  value: bigint;
}

/** Gives a function that checks the items of one call in turn, and their total size. */
export function itemChecker(defaultZone = 0): (item: EncryptableItem, path: string) => CheckedItem {
  let bits = 0;
  return ({ data, utype, securityZone: ownZone }, path) => {
    if (!fhe.isFheType(utype))
      throw new CofheError("InvalidValue", `${path} has the type id ${utype}, which CoFHE lacks.`);
    const securityZone = ownZone === undefined || ownZone === 0 ? defaultZone : ownZone;
    if (!fhe.isSecurityZone(securityZone)) {
      throw new CofheError(
        "InvalidValue",
        `${path} has the security zone ${show(securityZone)}; zones go from 0 to ${fhe.MAX_SECURITY_ZONE}.`,
      );
    }
    const value = encodePlaintext(utype, data, path);
    bits += fhe.bitsOf(utype);
    if (bits > fhe.MAX_BITS_PER_CALL) {
      throw new CofheError(
        "InvalidArguments",
        `${path} brings this call to ${bits} bits, and one call encrypts at most ${fhe.MAX_BITS_PER_CALL}. ` +
          "Split the values over several calls of encrypt.",
      );
    }
    return { utype, securityZone, value };
  };
}

/** Gives each item a fresh handle, stores its plaintext in the mock, and signs it for `sender`. */
export async function createInputs(
  provider: Provider,
  chainId: number,
  sender: string,
  items: CheckedItem[],
): Promise<EncryptedInput[]> {
  const inputs = items.map(({ utype, securityZone }) => {
    const input = { ctHash: withMetadata(toBigInt(randomBytes(32)), utype, securityZone), securityZone, utype };
    return { ...input, signature: signInput(input, sender, chainId).serialized as `0x${string}` };
  });
  const handles = inputs.map(({ ctHash }) => ctHash);
  const values = items.map(({ value }) => value);
  try {
    await Promise.all(handles.map((handle, index) => storePlaintext(provider, handle, values[index])));
  } catch {
    // Browser wallets forward no hardhat_ methods. If the cause is another, the transaction reports it.
    const data = interfaceOf("MockZkVerifier").encodeFunctionData("insertPackedCtHashes", [handles, values]);
    await sendSignedByVerifier(provider, ZK_VERIFIER_ADDRESS, data);
  }
  return inputs;
}
