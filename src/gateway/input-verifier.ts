import { concat, getBytes, keccak256, type Signature, solidityPacked } from "ethers";
import { storePlaintext } from "../mocks/reading/plaintexts";
import type { Provider } from "../mocks/rpc";
import { type FheTypes, MAX_BITS_PER_CALL } from "../protocol/fhe-types";
import { toWord } from "../protocol/handle";
import { inputHandle } from "../protocol/input-handle";
import { signBatch, signInput, type UnsignedInput } from "../protocol/signatures";
import { HttpError } from "./http-error";
import { SDK_KEY_CACHE } from "./key-file";
import type { ProofVerifier } from "./proof-verifier";
import { type Body, readAddressField, readVerifyRequest, type VerifyRequest } from "./requests";
import type { ProofFault } from "./tfhe-jobs";

const FAULTS: Record<Exclude<ProofFault, "unproven">, string> = {
  malformed: "is not a proven list of CoFHE's types from TFHE 1.5: it is truncated, damaged or from another version",
  empty: "holds no value",
  oversized: `holds more than the ${MAX_BITS_PER_CALL} bits that one proof may. Split the values over several`,
};

/** The verifier's routes: checks a proof, gives its values to the mock, and signs their handles. */
export class InputVerifier {
  /** A request does not say which metadata its proof has, and each try takes seconds, so the last that held goes first. */
  private lastNamedContract = true;

  constructor(private readonly services: { provider: Provider; chainId: number; verifier: ProofVerifier }) {}

  /** For SDK 0.6 and earlier: a signature for each input. */
  async verifyEach(body: Body): Promise<object[]> {
    const { chainId } = this.services;
    const request = readVerifyRequest(body, chainId);
    const { inputs } = await this.register(request, [this.metadataOf(request)]);
    return inputs.map((input) => ({
      ct_hash: toWord(input.ctHash),
      ...split(signInput(input, request.account, chainId)),
    }));
  }

  /** For SDK 0.7 and later: one signature for all, which names the consuming contract. */
  async verifyBatch(body: Body): Promise<object> {
    const { chainId } = this.services;
    const request = readVerifyRequest(body, chainId);
    const contract = readAddressField(body, "contract_address");
    // From SDK 1.0.1 on, the proof's metadata names the contract too.
    const plain = this.metadataOf(request);
    const named = this.metadataOf(request, contract);
    const verified = await this.register(request, this.lastNamedContract ? [named, plain] : [plain, named], contract);
    this.lastNamedContract = verified.metadata === named;

    // As on the network, a hash is not yet a handle: the task manager writes the type and zone over its last two bytes.
    const inputs = verified.inputs.map((input) => ({ ...input, ctHash: input.ctHash | 0xffffn }));
    return {
      ciphertexts: inputs.map(({ ctHash, utype }) => ({ ct_hash: toWord(ctHash), ct_type: utype })),
      ...split(signBatch(inputs, { sender: request.account, contract, chainId })),
    };
  }

  private metadataOf({ securityZone, account }: VerifyRequest, contract = "0x"): Uint8Array {
    const types = ["uint8", "address", "uint256", "bytes"];
    return getBytes(solidityPacked(types, [securityZone, account, this.services.chainId, contract]));
  }

  private async register(
    { proof, account, securityZone }: VerifyRequest,
    candidates: Uint8Array[],
    contract?: string,
  ): Promise<{ inputs: UnsignedInput[]; metadata: Uint8Array }> {
    const { provider, chainId, verifier } = this.services;
    const proven = await verifier.verify(proof, candidates);
    if (proven === "unproven") {
      throw new HttpError(
        400,
        `The proof does not hold for the account ${account}, zone ${securityZone} and chain ${chainId}. It was made for ` +
          `another account, zone${contract ? `, chain or contract than ${contract}` : " or chain"}, or with stale keys: ` +
          `remove ${SDK_KEY_CACHE}, or set fheKeyStorage: null.`,
      );
    }
    if (typeof proven === "string") throw new HttpError(400, `packed_list ${FAULTS[proven]}.`);

    const origin = { batch: BigInt(keccak256(proof)), client: "published", count: proven.values.length } as const;
    const inputs: UnsignedInput[] = [];
    for (const [index, { kind, value }] of proven.values.entries()) {
      const utype = kind as FheTypes;
      const ctHash = inputHandle({ ...origin, index }, { address: account, chainId }, utype, securityZone);
      await storePlaintext(provider, ctHash, value);
      inputs.push({ ctHash, utype, securityZone });
    }
    return { inputs, metadata: candidates[proven.metadataIndex] };
  }
}

function split({ r, s, yParity }: Signature): { signature: string; recid: number } {
  return { signature: concat([r, s]), recid: yParity };
}
