import { type Provider, quantity, rpc } from "../../mocks/rpc";
import { messageOf } from "../../protocol/text";
import type { Request } from "./request";

// Osaka caps a transaction's gas below the block's. Hardhat 2 searches for an estimate up to the block's limit, and
// gives up when a step of its own passes the cap. That befalls a transaction with inner calls that needs a third of it.

/** The estimate is at most this fraction of the cap above the least limit that works. */
const PRECISION = 128;

/** Gives what `args` should have given, if `error` is that fault of Hardhat's, and else throws `error`. */
export async function retryWithinCap(
  chain: Provider,
  quiet: Provider,
  args: Request,
  error: unknown,
): Promise<unknown> {
  const cap = capNamedIn(error);
  const [call, ...rest] = Array.isArray(args.params) ? (args.params as [{ gas?: string }, ...unknown[]]) : [];
  if (cap === undefined || call === undefined || Number(call.gas ?? 0) > cap) throw error;

  const failureOfEstimate = (more?: object): Promise<unknown> =>
    rpc(quiet, "eth_estimateGas", { ...call, ...more }, ...rest).then(
      () => undefined,
      (failure: unknown) => failure,
    );
  // A send estimates first under `gas: "auto"`. Under a number, the limit that it was refused for is the user's own.
  const isSend = args.method === "eth_sendTransaction" && messageOf(await failureOfEstimate()) === messageOf(error);
  if (!isSend && args.method !== "eth_estimateGas") throw error;

  // An estimate first runs the call with the gas that it is given, so it fails in another way if that is too little.
  const suffices = async (gas: number): Promise<boolean> => {
    const failure = await failureOfEstimate({ gas: quantity(gas) });
    return failure === undefined || capNamedIn(failure) !== undefined;
  };
  let tooLittle = 0;
  let enough = Number(call.gas ?? cap);
  while (enough - tooLittle > cap / PRECISION) {
    const middle = Math.floor((tooLittle + enough) / 2);
    if (await suffices(middle)) enough = middle;
    else tooLittle = middle;
  }
  return isSend ? rpc(chain, args.method, { ...call, gas: quantity(enough) }) : quantity(enough);
}

function capNamedIn(error: unknown): number | undefined {
  const cap = /is greater than the cap \((\d+)\)/.exec(messageOf(error))?.[1];
  return cap === undefined ? undefined : Number(cap);
}
