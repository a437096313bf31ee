import { type Signature, SigningKey, solidityPackedKeccak256 } from "ethers";
import { DECRYPT_RESULT_SIGNER_KEY, INPUT_SIGNER_KEY } from "./development-keys";
import type { EncryptedInput } from "./encryptable";
import { typeOf } from "./handle";

/** Signs an input as the network's verifier does: for one sender, on one chain. */
export function signInput(input: Omit<EncryptedInput, "signature">, sender: string, chainId: number): Signature {
  return new SigningKey(INPUT_SIGNER_KEY).sign(
    solidityPackedKeccak256(
      ["uint256", "uint8", "uint8", "address", "uint256"],
      [input.ctHash, input.utype, input.securityZone, sender, chainId],
    ),
  );
}

/** Signs a decryption as the threshold network does, for `FHE.publishDecryptResult`. */
export function signDecryptResult(handle: bigint, value: bigint, chainId: number): Signature {
  return new SigningKey(DECRYPT_RESULT_SIGNER_KEY).sign(
    solidityPackedKeccak256(["uint256", "uint32", "uint64", "uint256"], [value, typeOf(handle), chainId, handle]),
  );
}
