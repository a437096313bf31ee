import { concat, keccak256, type Signature, SigningKey, solidityPackedKeccak256 } from "ethers";
import { DECRYPT_RESULT_SIGNER_KEY, INPUT_SIGNER_KEY } from "./development-keys";
import type { EncryptedInput } from "./encryptable";
import { typeOf } from "./handle";

export type UnsignedInput = Omit<EncryptedInput, "signature">;

/** Whom a batch is for: the contract that verifies it, and that contract's `msg.sender`. */
export interface BatchParties {
  sender: string;
  contract: string;
  chainId: number;
}

const INPUT_FIELDS = ["uint256", "uint8", "uint8", "address", "uint256"];

const inputSigner = new SigningKey(INPUT_SIGNER_KEY);
const resultSigner = new SigningKey(DECRYPT_RESULT_SIGNER_KEY);

export function inputDigest({ ctHash, utype, securityZone }: UnsignedInput, sender: string, chainId: number): string {
  return solidityPackedKeccak256(INPUT_FIELDS, [ctHash, utype, securityZone, sender, chainId]);
}

/** Signs an input of cofhe-contracts 0.1 as the network's verifier did: for one sender, on one chain. */
export function signInput(input: UnsignedInput, sender: string, chainId: number): Signature {
  return inputSigner.sign(inputDigest(input, sender, chainId));
}

export function batchDigest(inputs: readonly UnsignedInput[], { sender, contract, chainId }: BatchParties): string {
  const hashOf = ({ ctHash, utype, securityZone }: UnsignedInput): string =>
    solidityPackedKeccak256([...INPUT_FIELDS, "address"], [ctHash, utype, securityZone, sender, chainId, contract]);
  return keccak256(concat(inputs.map(hashOf)));
}

/** Signs a batch of inputs as the network's verifier does. */
export function signBatch(inputs: readonly UnsignedInput[], parties: BatchParties): Signature {
  return inputSigner.sign(batchDigest(inputs, parties));
}

export function decryptResultDigest(handle: bigint, value: bigint, chainId: number): string {
  return solidityPackedKeccak256(["uint256", "uint32", "uint64", "uint256"], [value, typeOf(handle), chainId, handle]);
}

/** Signs a decryption as the threshold network does, for `FHE.publishDecryptResult`. */
export function signDecryptResult(handle: bigint, value: bigint, chainId: number): Signature {
  return resultSigner.sign(decryptResultDigest(handle, value, chainId));
}
