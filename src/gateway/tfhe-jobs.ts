/** The gateway's keys, each as TFHE serialises it. */
export interface Keys {
  clientKey: Uint8Array;
  compressedPublicKey: Uint8Array;
  /** Not compressed: that would halve it, but take many seconds to load at each start. */
  crs: Uint8Array;
}

export interface ProvenValue {
  kind: number;
  value: bigint;
}

export type ProofFault = "malformed" | "empty" | "oversized" | "unproven";

/** What the TFHE worker does. Each job blocks its thread. */
export interface TfheJobs {
  generateKeys(): Keys;
  /** Gives the public key in the form that the SDK takes. */
  loadKeys(keys: Keys): Uint8Array;
  /** Tries each metadata in turn. */
  verify(proof: Uint8Array, candidates: Uint8Array[]): { values: ProvenValue[]; metadataIndex: number } | ProofFault;
}

export type JobRequest = { [Job in keyof TfheJobs]: { job: Job; args: Parameters<TfheJobs[Job]> } }[keyof TfheJobs];
