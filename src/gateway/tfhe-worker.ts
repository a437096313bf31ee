import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parentPort } from "node:worker_threads";
import type * as Tfhe from "tfhe";
import { bitsOf, type FheTypes, MAX_BITS_PER_CALL } from "../protocol/fhe-types";
import type { JobRequest, ProofFault, ProvenValue, TfheJobs } from "./tfhe-jobs";

const SIZE_LIMIT = 1n << 26n;

let tfhe: typeof Tfhe;
let loaded: { clientKey: Tfhe.TfheClientKey; publicKey: Tfhe.TfheCompactPublicKey; crs: Tfhe.CompactPkeCrs };

/**
 * The public key has the network's parameters, so the SDK does its real work. The compute parameters are toys,
 * and INSECURE: they only serve to expand a list, which takes 45 s with standard ones.
 */
function developmentConfig(): Tfhe.TfheConfig {
  const noise = (): Tfhe.ShortintNoiseDistribution => tfhe.Shortint.try_new_t_uniform(1);
  const { Big } = tfhe.ShortintEncryptionKeyChoice;
  const compute = tfhe.Shortint.new_parameters(8, 1, 256, noise(), noise(), 23, 1, 4, 4, 4n, 4n, 5n, -64, 64, Big);
  const encryption = new tfhe.ShortintCompactPublicKeyEncryptionParameters(
    tfhe.ShortintCompactPublicKeyEncryptionParametersName.V1_5_PARAM_PKE_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128,
  );
  return tfhe.TfheConfigBuilder.with_custom_parameters(compute)
    .use_dedicated_compact_public_key_parameters(encryption)
    .build();
}

// By kind, which equals CoFHE's type id.
const GETTERS = {
  0: "get_bool",
  2: "get_uint8",
  3: "get_uint16",
  4: "get_uint32",
  5: "get_uint64",
  6: "get_uint128",
  7: "get_uint160",
} as const;

/** Looked at before the proof, which takes seconds. */
function faultInShape(list: Tfhe.ProvenCompactCiphertextList): ProofFault | undefined {
  if (list.len() === 0) return "empty";
  let bits = 0;
  for (let index = 0; index < list.len(); index++) {
    const kind = attempt(() => list.get_kind_of(index) as number);
    if (kind === undefined || !(kind in GETTERS)) return "malformed";
    if ((bits += bitsOf(kind as FheTypes)) > MAX_BITS_PER_CALL) return "oversized";
  }
  return undefined;
}

function decryptAt(list: Tfhe.CompactCiphertextListExpander, index: number): ProvenValue {
  const kind = list.get_kind_of(index) as number;
  const ciphertext = list[GETTERS[kind as keyof typeof GETTERS]](index);
  const value = BigInt(ciphertext.decrypt(loaded.clientKey));
  ciphertext.free();
  return { kind, value };
}

/** TFHE refuses with an ordinary error. A trap may have left its memory broken, so that ends the worker. */
function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof Error && error.name === "RuntimeError") throw error;
    return undefined;
  }
}

const jobs: TfheJobs = {
  generateKeys() {
    const clientKey = tfhe.TfheClientKey.generate(developmentConfig());
    return {
      clientKey: clientKey.safe_serialize(SIZE_LIMIT),
      compressedPublicKey: tfhe.TfheCompressedCompactPublicKey.new(clientKey).safe_serialize(SIZE_LIMIT),
      crs: tfhe.CompactPkeCrs.from_config(developmentConfig(), MAX_BITS_PER_CALL).safe_serialize(SIZE_LIMIT),
    };
  },

  loadKeys(keys) {
    loaded = {
      clientKey: tfhe.TfheClientKey.safe_deserialize(keys.clientKey, SIZE_LIMIT),
      publicKey: tfhe.TfheCompressedCompactPublicKey.safe_deserialize(
        keys.compressedPublicKey,
        SIZE_LIMIT,
      ).decompress(),
      crs: tfhe.CompactPkeCrs.safe_deserialize(keys.crs, SIZE_LIMIT),
    };
    tfhe.set_server_key(tfhe.TfheServerKey.new(loaded.clientKey));
    return loaded.publicKey.safe_serialize(SIZE_LIMIT);
  },

  verify(proof, candidates) {
    const list = attempt(() => tfhe.ProvenCompactCiphertextList.safe_deserialize(proof, SIZE_LIMIT));
    if (list === undefined) return "malformed";
    try {
      const fault = faultInShape(list);
      if (fault !== undefined) return fault;
      for (const [metadataIndex, metadata] of candidates.entries()) {
        const expanded = attempt(() => list.verify_and_expand(loaded.crs, loaded.publicKey, metadata));
        if (expanded === undefined) continue;
        const values = Array.from({ length: expanded.len() }, (_, index) => decryptAt(expanded, index));
        expanded.free();
        return { values, metadataIndex };
      }
      return "unproven";
    } finally {
      list.free();
    }
  },
};

async function loadTfhe(): Promise<void> {
  // The package is built for browsers, and touches these as it loads.
  Object.assign(globalThis, { self: globalThis, addEventListener() {}, removeEventListener() {} });
  // It is an ES module, and TypeScript would turn a plain import() into require().
  const importModule = new Function("url", "return import(url)") as (url: string) => Promise<typeof Tfhe>;
  tfhe = await importModule(pathToFileURL(require.resolve("tfhe")).href);
  tfhe.initSync({ module: readFileSync(require.resolve("tfhe/tfhe_bg.wasm")) });
}

// Messages wait in the port until it has a listener.
void loadTfhe().then(() =>
  parentPort!.on("message", ({ job, args }: JobRequest) =>
    parentPort!.postMessage(Reflect.apply(jobs[job], jobs, args)),
  ),
);
