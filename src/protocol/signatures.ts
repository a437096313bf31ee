import { concat, keccak256, type Signature, SigningKey, solidityPackedKeccak256 } from "ethers";
import { DECRYPT_RESULT_SIGNER_KEY, INPUT_SIGNER_KEY } from "./development-keys";
import type { EncryptedInput } from "./encryptable";
import { toWord, typeOf } from "./handle";
import type { Sealed } from "./sealing";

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

/** @param result A decrypted value as a word, or the bytes of a sealed one. */
export function resultDigest(handle: bigint, result: string, chainId: number): string {
  return solidityPackedKeccak256(["bytes", "uint32", "uint64", "uint256"], [result, typeOf(handle), chainId, handle]);
}

/** Signs a decryption as the threshold network does, for `FHE.publishDecryptResult`. */
export function signDecryptResult(handle: bigint, value: bigint, chainId: number): Signature {
  return resultSigner.sign(resultDigest(handle, toWord(value), chainId));
}

/** Signs a sealed value as the threshold network does. */
export function signSealed(handle: bigint, { data, public_key, nonce }: Sealed, chainId: number): Signature {
  return resultSigner.sign(resultDigest(handle, concat([data, public_key, nonce]), chainId));
}
