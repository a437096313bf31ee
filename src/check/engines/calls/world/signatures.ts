import type { Signature } from "ethers";
import { DECRYPT_RESULT_SIGNER_ADDRESS, INPUT_SIGNER_ADDRESS } from "../../../../protocol/addresses";
import { toWord, typeOf } from "../../../../protocol/handle";
import {
  batchDigest,
  inputDigest,
  resultDigest,
  signBatch,
  signDecryptResult,
  signInput,
  type UnsignedInput,
} from "../../../../protocol/signatures";
import { digits } from "../../../../replay/evm/hashing";

const chains = new Map<number, Signatures>();

/** All worlds bring much the same inputs, so they share one memory. */
export function signaturesOn(chainId: number): Signatures {
  return chains.get(chainId) ?? chains.set(chainId, new Signatures(chainId)).get(chainId)!;
}

/**
 * Remembers the signatures that made-up calls bring, and who signed each, as signing and recovering take longer than a
 * call does. All are in hex without `0x`.
 */
export class Signatures {
  private readonly known = new Map<string, string>();
  /** By what `ecrecover` is given. */
  private readonly signers = new Map<string, string>();

  constructor(private readonly chainId: number) {}

  ofInput(handle: bigint, sender: string): string {
    return this.remembered(`${handle} ${sender}`, INPUT_SIGNER_ADDRESS, () => {
      const signed = [inputOf(handle), sender, this.chainId] as const;
      return [inputDigest(...signed), signInput(...signed)];
    });
  }

  /** @param contract The one that is to verify them. */
  ofBatch(handles: bigint[], sender: string, contract: string): string {
    return this.remembered(`${handles} ${sender} ${contract}`, INPUT_SIGNER_ADDRESS, () => {
      const signed = [handles.map(inputOf), { sender, contract, chainId: this.chainId }] as const;
      return [batchDigest(...signed), signBatch(...signed)];
    });
  }

  ofDecryption(handle: bigint, value: bigint): string {
    return this.remembered(`${handle}=${value}`, DECRYPT_RESULT_SIGNER_ADDRESS, () => {
      const { chainId } = this;
      return [resultDigest(handle, toWord(value), chainId), signDecryptResult(handle, value, chainId)];
    });
  }

  /** What `ecrecover` answers to this data, if it has one of these signatures. */
  signerOf(data: string): string | undefined {
    return this.signers.get(data);
  }

  private remembered(key: string, signer: string, sign: () => [digest: string, Signature]): string {
    if (!this.known.has(key)) {
      const [digest, { r, s, v, serialized }] = sign();
      this.known.set(key, serialized.slice(2));
      this.signers.set(digest + digits(v) + r.slice(2) + s.slice(2), toWord(BigInt(signer)));
    }
    return this.known.get(key)!;
  }
}

function inputOf(handle: bigint): UnsignedInput {
  return { ctHash: handle, utype: typeOf(handle), securityZone: 0 };
}
