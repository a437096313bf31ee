import { availableParallelism } from "node:os";
import { CofheError } from "../../protocol/cofhe-error";
import { quote } from "../../protocol/text";

export interface ExploreFlags {
  explore?: boolean;
  exploreSeconds?: string | number;
  seed?: string | number;
  calls?: string | number;
  workers?: string | number;
}

export interface ExploreOptions {
  milliseconds: number;
  seed?: number;
  calls?: number;
  workers: number;
}

const DEFAULT_SECONDS = 60;
const MOST_SECONDS = 86_400;
const MOST_SEED = 2 ** 32 - 1;
const MOST_CALLS = 1_000_000;
const MOST_WORKERS = 256;

/** Nothing without `--explore`. */
export function exploreOptionsOf(flags: ExploreFlags): ExploreOptions | undefined {
  const { explore, exploreSeconds, seed, calls, workers } = flags;
  if (!explore) {
    if (exploreSeconds !== undefined) throw invalid("--explore-seconds is the budget of --explore. Add --explore.");
    const [name] = Object.entries({ seed, calls, workers }).find(([, value]) => value !== undefined) ?? [];
    if (name !== undefined) throw invalid(`--${name} is a setting of --explore. Add --explore.`);
    return undefined;
  }
  return {
    milliseconds: 1000 * secondsIn(exploreSeconds),
    seed: wholeNumberIn(seed, "seed", 0, MOST_SEED),
    calls: wholeNumberIn(calls, "calls", 0, MOST_CALLS),
    workers: wholeNumberIn(workers, "workers", 1, MOST_WORKERS) ?? availableParallelism(),
  };
}

function secondsIn(given: string | number = DEFAULT_SECONDS): number {
  const text = String(given).trim();
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= MOST_SECONDS) return Number(text);
  throw invalid(
    `--explore-seconds is ${quote(text)}, and takes a number of seconds above 0 and up to ${MOST_SECONDS}.`,
  );
}

function wholeNumberIn(
  given: string | number | undefined,
  name: string,
  least: number,
  most: number,
): number | undefined {
  if (given === undefined) return undefined;
  const text = String(given).trim();
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw invalid(`--${name} is ${quote(text)}, and takes a whole number from ${least} to ${most}.`);
}

function invalid(message: string): CofheError {
  return new CofheError("InvalidArguments", message);
}
