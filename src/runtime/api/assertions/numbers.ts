import { CofheError } from "../../../protocol/cofhe-error";
import { show } from "../../../protocol/text";

export function requireWhole(assertion: string, name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new CofheError(
    "InvalidArguments",
    `${assertion} takes a whole number from ${min} to ${max} for ${name}, and got ${show(value)}.`,
  );
}

export function requireSeed(assertion: string, seed: number): void {
  requireWhole(assertion, "seed", seed, -(2 ** 31), 2 ** 32 - 1);
}
