import { concat, getBytes, id, solidityPacked, solidityPackedKeccak256, toBeHex } from "ethers";
import { decrypt } from "../mocks/decrypter";
import { storePlaintext } from "../mocks/plaintexts";
import type { Provider } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import type { FheTypes } from "../protocol/fhe-types";
import { toWord, typeOf, withMetadata } from "../protocol/handle";
import { seal } from "../protocol/sealing";
import { signDecryptResult, signInput } from "../protocol/signatures";
import { DelayedResults, type Reply } from "./delayed-results";
import { HttpError } from "./http-error";
import { SDK_KEY_CACHE } from "./key-file";
import type { ProofVerifier } from "./proof-verifier";
import { type Body, type DecryptRequest, readDecryptRequest, readVerifyRequest, readZone } from "./requests";

export interface Services {
  provider: Provider;
  chainId: number;
  crs: Uint8Array;
  verifier: ProofVerifier;
  latencySeconds: number;
}

export interface Routes {
  /** By path. */
  post: Map<string, (body: Body) => Promise<Reply>>;
  /** By the path before the request's id. */
  poll: Map<string, (id: string) => Reply>;
}

export function createRoutes(services: Services): Routes {
  const { chainId, verifier } = services;
  const routes: Routes = { post: new Map(), poll: new Map() };

  // Every zone has the same keys.
  const serveKey = (path: string, field: string, key: () => Uint8Array | Promise<Uint8Array>): void =>
    void routes.post.set(path, async (body) => {
      readZone(body, "securityZone");
      return { status: 200, body: { [field]: `0x${Buffer.from(await key()).toString("hex")}` } };
    });
  serveKey("/GetNetworkPublicKey", "publicKey", () => verifier.publicKey());
  serveKey("/GetCrs", "crs", () => services.crs);

  routes.post.set("/verify", async (body) => ({
    status: 200,
    body: { status: "success", data: await verify(services, body) },
  }));

  const serveDecryption = (
    path: string,
    permit: "required" | "optional",
    answer: (request: DecryptRequest, value: bigint) => object,
  ): void => {
    const results = new DelayedResults(services.latencySeconds * 1000);
    routes.poll.set(path, (requestId) => results.poll(requestId));
    routes.post.set(path, async (body) => {
      const request = readDecryptRequest(body, chainId, permit);
      const value = await decrypt(services.provider, request.handle, request.permission).catch((error: unknown) => {
        throw error instanceof CofheError ? new HttpError(403, error.message) : error;
      });
      const key = id(JSON.stringify([toWord(request.handle), request.permission]));
      return results.submit(key, { ...answer(request, value), encryption_type: typeOf(request.handle) });
    });
  };
  serveDecryption("/v2/sealoutput", "required", ({ permission }, value) => {
    const sealed = Object.entries(seal(value, permission!.sealingKey)) as Array<[string, Uint8Array]>;
    return { sealed: Object.fromEntries(sealed.map(([field, bytes]) => [field, [...bytes]])) };
  });
  serveDecryption("/v2/decrypt", "optional", ({ handle }, value) => ({
    decrypted: [...getBytes(toBeHex(value))],
    signature: signDecryptResult(handle, value, chainId).serialized,
  }));
  return routes;
}

async function verify({ provider, chainId, verifier }: Services, body: Body): Promise<object[]> {
  const { proof, account, securityZone } = readVerifyRequest(body, chainId);
  const metadata = getBytes(solidityPacked(["uint8", "address", "uint256"], [securityZone, account, chainId]));
  const values = await verifier.verify(proof, metadata);
  if (values === "malformed") {
    throw new HttpError(
      400,
      "packed_list is not a proven list of CoFHE's types from TFHE 1.5: it is truncated, damaged or from another version.",
    );
  }
  if (values === "unproven") {
    throw new HttpError(
      400,
      `The proof does not hold for the account ${account}, zone ${securityZone} and chain ${chainId}. It was made for ` +
        `another account, zone or chain, or with stale keys: remove ${SDK_KEY_CACHE}, or set fheKeyStorage: null.`,
    );
  }

  const inputs: object[] = [];
  for (const [index, { kind, value }] of values.entries()) {
    const utype = kind as FheTypes;
    const ctHash = withMetadata(
      BigInt(solidityPackedKeccak256(["bytes", "uint256"], [proof, index])),
      utype,
      securityZone,
    );
    await storePlaintext(provider, ctHash, value);
    const { r, s, yParity } = signInput({ ctHash, utype, securityZone }, account, chainId);
    inputs.push({ ct_hash: toWord(ctHash), signature: concat([r, s]), recid: yParity });
  }
  return inputs;
}
