import type { IncomingHttpHeaders } from "node:http";
import type { Provider } from "../mocks/rpc";
import { DECRYPT_RESULT_SIGNER_ADDRESS } from "../protocol/addresses";
import { decryptedAnswer, flatSealedAnswer, sealedAnswer } from "./answers";
import { Decryptions } from "./decryptions";
import { InputVerifier } from "./input-verifier";
import type { ProofVerifier } from "./proof-verifier";
import { BATCH_PATH, type Reply } from "./refusal-replies";
import { type Body, type DecryptRequest, readDecryptRequest, readZone } from "./requests";

export const V_FORMAT_HEADER = "x-signature-v-format";

export interface Services {
  provider: Provider;
  chainId: number;
  crs: Uint8Array;
  verifier: ProofVerifier;
}

export interface Routes {
  /** By path. */
  post: Map<string, (body: Body, headers: IncomingHttpHeaders) => Promise<Reply>>;
  /** By path. */
  get: Map<string, Reply>;
  /** By the path before the request's id. */
  poll: Map<string, (id: string) => Reply>;
}

export function createRoutes(services: Services): Routes {
  const { provider, chainId, verifier } = services;
  const routes: Routes = { post: new Map(), get: new Map(), poll: new Map() };
  routes.get.set("/healthz", { status: 200 });
  routes.get.set("/signerAddress", { status: 200, body: { address: DECRYPT_RESULT_SIGNER_ADDRESS.toLowerCase() } });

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

  for (const [path, permit, v1Answer, v2Answer] of [
    ["/sealoutput", "required", sealedAnswer, flatSealedAnswer],
    ["/decrypt", "optional", decryptedAnswer, decryptedAnswer],
  ] as const) {
    const read = (body: Body, headers: IncomingHttpHeaders): DecryptRequest => ({
      ...readDecryptRequest(body, chainId, permit),
      wantsEvmV: String(headers[V_FORMAT_HEADER]).toLowerCase() === "evm",
    });
    const v1 = new Decryptions(provider, v1Answer);
    const v2 = new Decryptions(provider, v2Answer);
    routes.post.set(path, async (body, headers) => v1.answerNow(read(body, headers)));
    routes.post.set(`/v2${path}`, async (body, headers) => v2.submit(read(body, headers)));
    routes.poll.set(`/v2${path}`, (requestId) => v2.statusOf(requestId));
  }
  return routes;
}
