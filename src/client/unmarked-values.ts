import { CofheError } from "../protocol/cofhe-error";
import { isPlainObject } from "../protocol/records";
import { show } from "../protocol/text";

/** The part of ethers' `ParamType` through which a contract call's arguments go. */
export interface ParameterClass {
  prototype: {
    name: string;
    format(): string;
    walkAsync(value: unknown, process: never): Promise<unknown>;
  };
}

export const INPUT_STRUCT = "(uint256,uint8,uint8,bytes)";
const MOST_REMEMBERED = 1_000;

const unmarked = new Set<unknown>();
const watched = new WeakSet<ParameterClass>();

export function wasLeftUnmarked(value: unknown): boolean {
  return unmarked.has(value);
}

export function unmarkedAdvice(value: unknown): string {
  const marker = typeof value === "boolean" ? "bool" : /^0x[0-9a-f]{40}$/i.test(String(value)) ? "address" : "uint32";
  const literal = typeof value === "bigint" ? `${value}n` : show(value);
  return `encrypt gives a value back as it is unless it is marked: write Encryptable.${marker}(${literal}), with the parameter's type.`;
}

/**
 * For a call of `encrypt` that found nothing to encrypt. ethers refuses such a value in an input's place before any
 * request is made, with "invalid tuple value", so the only place to name the mistake is in ethers' own walk over the
 * arguments. That is wrapped only once this has happened, and only such a refusal changes.
 */
export function watchUnmarked(items: unknown, parameterClass: ParameterClass): void {
  if (unmarked.size > MOST_REMEMBERED) unmarked.clear();
  for (const leaf of leavesOf(items)) unmarked.add(leaf);
  if (watched.has(parameterClass)) return;
  watched.add(parameterClass);

  const { prototype } = parameterClass;
  const { walkAsync } = prototype;
  prototype.walkAsync = async function (value, process) {
    const type = this.format();
    const culprit = leavesOf(value).find((leaf) => unmarked.has(leaf));
    const refuse = (cause?: unknown): never => {
      const detail = `the parameter ${show(this.name)} takes an encrypted input, and got the plain value ${show(culprit)}.`;
      throw new CofheError("InvalidValue", `${detail} ${unmarkedAdvice(culprit)} Or wrap the contract.`, { cause });
    };
    // An externalE… parameter is a bytes32, which ethers refuses only after this walk.
    if (/^bytes32(\[\d*\])*$/.test(type) && culprit !== undefined && typeof culprit !== "string") refuse();
    return walkAsync.call(this, value, process).catch((error: unknown) => {
      if (culprit !== undefined && type.includes(INPUT_STRUCT) && /invalid tuple value/.test(String(error)))
        refuse(error);
      throw error;
    });
  };
}

function leavesOf(value: unknown): unknown[] {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).flatMap(leavesOf);
  return ["bigint", "number", "boolean", "string"].includes(typeof value) ? [value] : [];
}
