// What the threshold network's answer says of a value, in each route's own fields.
import { concat, getBytes, type Signature } from "ethers";
import { toWord, typeOf } from "../protocol/handle";
import { sealAs, type Sealed } from "../protocol/sealing";
import { signDecryptResult, signSealed } from "../protocol/signatures";
import type { DecryptRequest } from "./requests";

interface SealedAnswer {
  sealed: Record<keyof Sealed, number[]>;
  signature: string;
}

export function decryptedAnswer(request: DecryptRequest, value: bigint): object {
  const signature = signDecryptResult(request.handle, value, request.chainId);
  return { decrypted: [...getBytes(toWord(value))], signature: signatureText(signature, request) };
}

export function sealedAnswer(request: DecryptRequest, value: bigint): SealedAnswer {
  const { handle, permission, chainId } = request;
  const sealed = sealAs(typeOf(handle), value, permission!.sealingKey);
  return {
    sealed: { data: [...sealed.data], public_key: [...sealed.public_key], nonce: [...sealed.nonce] },
    signature: signatureText(signSealed(handle, sealed, chainId), request),
  };
}

/** An answer at once has the flat fields from SDK 0.7 on. Earlier ones, and every poll, read `sealed`. */
export function flatSealedAnswer(request: DecryptRequest, value: bigint): object {
  const answer = sealedAnswer(request, value);
  const { data, public_key, nonce } = answer.sealed;
  return { ...answer, sealed_data: data, ephemeral_public_key: public_key, nonce };
}

function signatureText({ r, s, v, yParity }: Signature, { wantsEvmV }: DecryptRequest): string {
  return concat([r, s, Uint8Array.of(wantsEvmV ? v : yParity)]).slice(2);
}
