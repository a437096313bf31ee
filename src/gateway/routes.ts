import { getBytes, keccak256, SigningKey, toBeHex } from "ethers";
import type { Provider } from "../mocks/rpc";
import { DECRYPT_RESULT_SIGNER_KEY } from "../protocol/development-keys";
import { seal } from "../protocol/sealing";
import { signDecryptResult } from "../protocol/signatures";
import { Decryptions } from "./decryptions";
import { InputVerifier } from "./input-verifier";
import type { ProofVerifier } from "./proof-verifier";
import { BATCH_PATH, type Reply } from "./refusal-replies";
import { type Body, type DecryptRequest, readDecryptRequest, readZone } from "./requests";

export interface Services {
  provider: Provider;
  chainId: number;
  crs: Uint8Array;
  verifier: ProofVerifier;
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

  const inputs = new InputVerifier(services);
  const success = (data: object): Reply => ({ status: 200, body: { status: "success", data } });
  routes.post.set(BATCH_PATH, (body) => inputs.verifyBatch(body).then(success));
  routes.post.set("/verify", (body) => inputs.verifyEach(body).then(success));

  const serveDecryption = (
    path: string,
    permit: "required" | "optional",
    answer: (request: DecryptRequest, value: bigint) => object,
  ): void => {
    const decryptions = new Decryptions(services.provider, answer);
    routes.poll.set(path, (requestId) => decryptions.statusOf(requestId));
    routes.post.set(path, async (body) => decryptions.submit(readDecryptRequest(body, chainId, permit)));
  };
  serveDecryption("/v2/sealoutput", "required", ({ permission }, value) => {
    const sealed = seal(value, permission!.sealingKey);
    const [data, publicKey, nonce] = [sealed.data, sealed.public_key, sealed.nonce].map((bytes) => [...bytes]);
    return {
      // An answer at once has the flat fields from SDK 0.7 on. Earlier ones, and every poll, read `sealed`.
      sealed: { data, public_key: publicKey, nonce },
      sealed_data: data,
      ephemeral_public_key: publicKey,
      nonce,
      signature: new SigningKey(DECRYPT_RESULT_SIGNER_KEY).sign(keccak256(sealed.data)).serialized,
    };
  });
  serveDecryption("/v2/decrypt", "optional", ({ handle }, value) => ({
    decrypted: [...getBytes(toBeHex(value))],
    signature: signDecryptResult(handle, value, chainId).serialized,
  }));
  return routes;
}
