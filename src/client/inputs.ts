import { randomBytes, toBigInt } from "ethers";
import { interfaceOf } from "../mocks/calls";
import { waitUntilMined } from "../mocks/blocks/mining";
import { noteEncrypter } from "../mocks/reading/encrypters";
import { storePlaintext } from "../mocks/reading/plaintexts";
import { sendSignedByVerifier } from "../mocks/verifier-transaction";
import { isSameAddress, ZK_VERIFIER_ADDRESS } from "../protocol/addresses";
import { CofheError } from "../protocol/cofhe-error";
import type { EncryptableItem, EncryptedInput } from "../protocol/encryptable";
import * as fhe from "../protocol/fhe-types";
import { toWord } from "../protocol/handle";
import { inputHandle } from "../protocol/input-handle";
import { encodePlaintext } from "../protocol/plaintext";
import { signBatch, signInput, type UnsignedInput } from "../protocol/signatures";
import { show } from "../protocol/text";
import type { ClientConnection } from "./connection";

type Hex = `0x${string}`;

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
          "Split the values over several calls of encrypt, or several proofs.",
      );
    }
    return { utype, securityZone, value };
  };
}

/** Gives each item a fresh handle, and stores its plaintext in the mock. */
async function register(
  { provider, chainId, account }: ClientConnection,
  sender: string,
  items: CheckedItem[],
): Promise<UnsignedInput[]> {
  const batch = toBigInt(randomBytes(16));
  const inputs = items.map(({ utype, securityZone }, index) => {
    const origin = { batch, client: "built-in", index, count: items.length } as const;
    return { ctHash: inputHandle(origin, { address: sender, chainId }, utype, securityZone), securityZone, utype };
  });
  const handles = inputs.map(({ ctHash }) => ctHash);
  const values = items.map(({ value }) => value);
  try {
    await Promise.all(handles.map((handle, index) => storePlaintext(provider, handle, values[index])));
    if (!isSameAddress(sender, account)) for (const handle of handles) await noteEncrypter(provider, handle, account);
  } catch {
    // Browser wallets forward no hardhat_ methods. If the cause is another, the transaction reports it.
    const data = interfaceOf("MockZkVerifier").encodeFunctionData("insertPackedCtHashes", [handles, values]);
    await waitUntilMined(provider, await sendSignedByVerifier(provider, ZK_VERIFIER_ADDRESS, data));
  }
  return inputs;
}

/** The structs of `InE…` parameters, each signed for `sender`. */
export async function createInputs(
  chain: ClientConnection,
  sender: string,
  items: CheckedItem[],
): Promise<EncryptedInput[]> {
  return (await register(chain, sender, items)).map((input) => ({
    ...input,
    signature: signInput(input, sender, chain.chainId).serialized as Hex,
  }));
}

/** The handles of `externalE…` parameters and then their proof, signed for `sender` and `contract`. */
export async function createBatch(
  chain: ClientConnection,
  { sender, contract }: { sender: string; contract: string },
  items: CheckedItem[],
): Promise<Hex[]> {
  const inputs = await register(chain, sender, items);
  const proof = signBatch(inputs, { sender, contract, chainId: chain.chainId }).serialized as Hex;
  return [...inputs.map(({ ctHash }) => toWord(ctHash)), proof];
}
