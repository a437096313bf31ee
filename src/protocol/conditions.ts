import { isPlainObject } from "./records";
import { quote, show } from "./text";

/** The ways in which reading a value on a local chain is made as slow or as unreliable as on the network. */
export interface Conditions {
  /** A handle can be read this many seconds after the transaction that made it. */
  readDelay?: number;
  /** A grant counts for reads this many seconds after its transaction. Until then the read is refused. */
  grantLag?: number;
  /** Every read fails. */
  outage?: boolean;
  /** Reads beyond this many in a minute are refused. */
  requestsPerMinute?: number;
}

/** `"slow"` is a delay of 5 seconds, a lag of 2, and 90 requests a minute. */
export type ConditionsLike = Conditions | "slow" | "none";

// A chain that the plugin simulates answers these.
export const GET_CONDITIONS_METHOD = "cofhe_getConditions";
export const SET_CONDITIONS_METHOD = "cofhe_setConditions";
/** As `eth_call`, but a read that would be held is refused as `NotReady`. */
export const CALL_AT_ONCE_METHOD = "cofhe_callAtOnce";

/** The SDK gives up on a decryption after five minutes. */
export const LONGEST_WAIT_SECONDS = 240;

const PRESETS: Record<string, Conditions> = { slow: { readDelay: 5, grantLag: 2, requestsPerMinute: 90 }, none: {} };

type Limit = [takes: string, accepts: (value: unknown) => boolean];

const SECONDS: Limit = [
  `0 to ${LONGEST_WAIT_SECONDS} seconds`,
  (value) => typeof value === "number" && value >= 0 && value <= LONGEST_WAIT_SECONDS,
];

const LIMITS: Record<keyof Conditions, Limit> = {
  readDelay: SECONDS,
  grantLag: SECONDS,
  outage: ["true or false", (value) => typeof value === "boolean"],
  requestsPerMinute: [
    "a whole number from 1. For no limit, leave it out",
    (value) => Number.isSafeInteger(value) && (value as number) >= 1,
  ],
};

/**
 * Checks what a user gave. The result has only the keys that are in force, always in one order.
 * @param name What the user knows it as.
 */
export function readConditions(given: unknown, name: string, errorOf: (message: string) => Error): Conditions {
  const refuse = (fault: string): Error => errorOf(`${name}${fault}.`);
  if (typeof given === "string" && Object.hasOwn(PRESETS, given)) return { ...PRESETS[given] };
  if (!isPlainObject(given))
    throw refuse(` is ${show(given)}, and takes "slow", "none" or an object such as {"readDelay": 5}`);
  const keys = Object.keys(LIMITS);
  for (const [key, value] of Object.entries(given)) {
    if (!keys.includes(key)) throw refuse(` has no key ${quote(key)}. Its keys are ${keys.join(", ")}`);
    const [takes, accepts] = LIMITS[key as keyof Conditions];
    if (value !== undefined && !accepts(value)) throw refuse(`.${key} is ${show(value)}, and takes ${takes}`);
  }
  return Object.fromEntries(keys.filter((key) => given[key]).map((key) => [key, given[key]]));
}

/** `readDelay 5, outage`, or `none`. */
export function describeConditions(conditions: Conditions): string {
  const parts = Object.entries(conditions).map(([key, value]) => (value === true ? key : `${key} ${value}`));
  return parts.join(", ") || "none";
}
