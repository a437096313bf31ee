import { CofheError } from "../protocol/cofhe-error";
import { isObject } from "../protocol/records";

/** What ethers asks of the runner of a contract or a factory. */
const RUNNER_METHODS = ["call", "estimateGas", "sendTransaction"];

/**
 * Given a client for a signer, ethers says only that the "runner does not support" the call. This has the client answer
 * with advice. The methods stay out of its type, so that TypeScript still refuses the mistake.
 */
export function refuseAsSigner(client: object, advice: string): void {
  const value = (): Promise<never> =>
    Promise.reject(
      new CofheError("InvalidArguments", `ethers was given a CoFHE client in place of a signer. ${advice}`),
    );
  for (const name of RUNNER_METHODS.filter((each) => !(each in client)))
    Object.defineProperty(client, name, { value, writable: true, configurable: true });
}

/** For our own functions that take a signer. The built-in client and the SDK's both have `decryptForTx`. */
export function requireNoClient(signer: unknown): void {
  if (!isObject(signer) || !("decryptForTx" in signer)) return;
  throw new CofheError(
    "InvalidArguments",
    "this needs a signer, and got a CoFHE client. Pass the signer that the client was made from.",
  );
}
