import { type Provider, quantity, rpc } from "../mocks/rpc";
import { isSameAddress, TASK_MANAGER_ADDRESS } from "../protocol/addresses";
import { isObject } from "../protocol/records";
import type { Request } from "../runtime/requests/request";

/** A call as `callTracer` gives it. */
interface Frame {
  to?: string;
  gas: string;
  gasUsed: string;
  error?: string;
  calls?: Frame[];
}

/** A write to storage fails with less gas than this left, however little it costs. */
const STORAGE_RESERVE = 2300;

/** The priority fee of Hardhat's estimates, where the call names none. */
const DEFAULT_TIP = 1_000_000_000n;

/**
 * Hardhat finds a gas limit by running the transaction about a dozen times, which for one with FHE operations takes
 * several times as long as sending it. This works the limit out from one traced run, and confirms it with a second.
 * A function mostly needs the limit that it needed last time, and then one run does both.
 * Whatever is in doubt, each failure included, is left to Hardhat.
 */
export class QuickEstimates {
  /** Each function's last limit. One that was seen to use no FHE pays for no further trace. */
  private readonly limits = new Map<string, number | "no FHE">();

  /** @param isLogging The chain prints its requests, and should show the ones that the user knows. */
  constructor(private isLogging: boolean) {}

  /** `chain`, with these estimates in place of its own. */
  over(chain: Provider): Provider {
    return { request: (args) => this.request(chain, args) };
  }

  private async request(chain: Provider, args: Request): Promise<unknown> {
    const params: unknown[] = Array.isArray(args.params) ? args.params : [];
    if (args.method === "hardhat_setLoggingEnabled") this.isLogging = params[0] === true;
    // A third parameter would be overrides of the state.
    if (args.method !== "eth_estimateGas" || this.isLogging || params.length > 2) return chain.request(args);
    const limit = await this.limitFor(chain, params[0], params[1] ?? "pending").catch(() => undefined);
    return limit === undefined ? chain.request(args) : quantity(limit);
  }

  private async limitFor(chain: Provider, call: unknown, block: unknown): Promise<number | undefined> {
    // Hardhat gives an estimate the network's default sender, and gives a trace none.
    if (!isObject(call) || !call.from) return undefined;
    const data = call.data ?? call.input;
    if (typeof data !== "string" || data === "0x") return undefined;
    // Creation code starts alike for all contracts, and so it is told by its length.
    const key = call.to ? `${String(call.to)} ${data.slice(0, 10)}` : String(data.length);
    const last = this.limits.get(key);
    if (last === "no FHE") return undefined;

    const priced = { ...call, ...defaultFees(call) };
    const trace = (gas?: number): Promise<Frame> =>
      rpc(chain, "debug_traceCall", gas ? { ...priced, gas: quantity(gas) } : priced, block, { tracer: "callTracer" });
    if (last !== undefined && call.gas === undefined) {
      const again = await trace(last);
      if (isSound(again) && usesFhe(again) && limitOf(again) === last) return last;
    }

    const ample = await trace();
    if (!isSound(ample)) return undefined;
    if (!usesFhe(ample)) return void this.limits.set(key, "no FHE");
    const limit = limitOf(ample);
    if (limit > Number(ample.gas)) return undefined;
    // Other gas used would mean that the contract looks at what it has left.
    const tight = await trace(limit);
    if (!isSound(tight) || tight.gasUsed !== ample.gasUsed) return undefined;
    this.limits.set(key, limit);
    return limit;
  }
}

/** A trace with no fees runs for free, which the contract would see in `tx.gasprice` and in its sender's balance. */
function defaultFees({ gasPrice, maxFeePerGas, maxPriorityFeePerGas }: Record<string, unknown>): object {
  if (gasPrice || maxPriorityFeePerGas) return {};
  const most = BigInt(String(maxFeePerGas ?? DEFAULT_TIP));
  return { maxPriorityFeePerGas: quantity(most < DEFAULT_TIP ? most : DEFAULT_TIP) };
}

/** At most 1/32 above what is needed. It is rounded up to seven binary digits, so that like calls get one limit. */
function limitOf(top: Frame): number {
  const needed = gasNeededBy(top);
  const step = 2 ** (Math.floor(Math.log2(needed)) - 6);
  return step * Math.ceil((needed + Math.min(STORAGE_RESERVE, needed / 64)) / step);
}

/** It succeeded, and no call inside it failed but by reverting. */
function isSound(top: Frame): boolean {
  const hasHalted = ({ error, calls = [] }: Frame): boolean =>
    (error !== undefined && error !== "execution reverted") || calls.some(hasHalted);
  return top.error === undefined && !hasHalted(top);
}

function usesFhe({ to, calls = [] }: Frame): boolean {
  return isSameAddress(to, TASK_MANAGER_ADDRESS) || calls.some(usesFhe);
}

/** More than it uses, because a call can pass on only 63/64 of what its caller has left. */
function gasNeededBy({ gas, gasUsed, calls = [] }: Frame): number {
  const toPassOn = (amount: number): number => (amount * 64) / 63;
  return calls.reduce((most, call) => {
    // The second bound is for a call that was given a fixed amount, and not all that was left.
    const spentBefore = Math.min(Number(gas) - toPassOn(Number(call.gas)), Number(gasUsed) - Number(call.gasUsed));
    return Math.max(most, spentBefore + toPassOn(gasNeededBy(call)));
  }, Number(gasUsed));
}
