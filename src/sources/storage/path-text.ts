import { toWord } from "../../protocol/handle";
import { shortAddress } from "../../protocol/short-address";
import { show } from "../../protocol/text";
import type { PathStep } from "./slot-path";

/** As Solidity would write it: `orders[3].amount`, or `.amount` for the last step alone. */
export function pathText(steps: PathStep[]): string {
  return steps.map(stepText).join("");
}

function stepText(step: PathStep): string {
  switch (step.kind) {
    case "variable":
      return step.name ?? `slot ${numberText(step.slot)}`;
    case "member":
      return step.name === undefined ? `+${step.slot}` : `.${step.name}`;
    case "index":
      return `[${step.index}]`;
    case "key":
      return `[${keyText(step)}]`;
  }
}

function keyText({ key, bytes, keyType, account }: PathStep & { kind: "key" }): string {
  if (account !== undefined) return shortAddress(account);
  if (keyType?.kind === "bytes") return keyType.isString ? show(bytes.toString()) : hexText(bytes.toString("hex"));
  if (keyType?.kind !== "value") return numberText(key);
  if (keyType.form === "bool") return String(key !== 0n);
  if (keyType.form === "bytes" && keyType.bytes < 32) return hexText(bytes.toString("hex", 0, keyType.bytes));
  return keyType.form === "signed" ? String(BigInt.asIntN(256, key)) : numberText(key);
}

function numberText(number: bigint): string {
  return number >> 128n === 0n ? String(number) : hexText(toWord(number).slice(2));
}

function hexText(hex: string): string {
  return hex.length > 16 ? `0x${hex.slice(0, 8)}…${hex.slice(-4)}` : `0x${hex}`;
}
