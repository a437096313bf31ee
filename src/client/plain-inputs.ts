import type { FunctionFragment, ParamType } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isObject, isPlainObject } from "../protocol/records";
import { runtimeName } from "../protocol/runtime-name";
import { show } from "../protocol/text";

/** The part of ethers' `Interface` that is asked for the function of each contract call. */
export interface InterfaceClass {
  prototype: {
    fragments: ReadonlyArray<{ type: string; name?: string }>;
    getFunction(key: string, values?: unknown[]): unknown;
  };
}

/** The part of ethers' `ParamType` that each argument of a contract call goes through. */
interface ParameterClass {
  prototype: Pick<ParamType, "walkAsync">;
}

export const INPUT_STRUCT = "(uint256,uint8,uint8,bytes)";
const MOST_REMEMBERED = 1_000;

const watched = new WeakSet<InterfaceClass | ParameterClass>();
/** What `encrypt` gave back as it was, when it found nothing to encrypt. */
const unmarked = new Set<unknown>();

export function noteUnmarked(items: unknown): void {
  if (unmarked.size > MOST_REMEMBERED) unmarked.clear();
  if (Array.isArray(items) || isPlainObject(items)) Object.values(items).forEach(noteUnmarked);
  else if (["bigint", "number", "boolean", "string"].includes(typeof items)) unmarked.add(items);
}

export function unmarkedAdvice(value: unknown): string {
  const marker = typeof value === "boolean" ? "bool" : isAddress(value) ? "address" : "uint32";
  const literal = typeof value === "bigint" ? `${value}n` : show(value);
  return `encrypt gives a value back as it is unless it is marked: write Encryptable.${marker}(${literal}), with the parameter's type.`;
}

/**
 * `counter.set(5)` on a contract that is not wrapped fails inside ethers, before any request, with "invalid tuple
 * value" or "no matching fragment". This names that mistake. It changes only calls that ethers would refuse.
 */
export function watchPlainInputs(interfaceClass: InterfaceClass): void {
  if (watched.has(interfaceClass)) return;
  watched.add(interfaceClass);
  const { prototype } = interfaceClass;
  const { getFunction } = prototype;
  prototype.getFunction = function (key, values) {
    const found = getFunction.call(this, key, values);
    if (values === undefined) return found;
    // With a proof left out, the count of arguments fits no function.
    const named = found ? [found] : this.fragments.filter(({ type, name }) => type === "function" && name === key);
    const mistake = named.length === 1 ? mistakeAmong((named[0] as FunctionFragment).inputs, values) : undefined;
    if (mistake === undefined) return found;
    if (found) requireMarked(mistake);

    const { name } = named[0] as FunctionFragment;
    const takes = mistake.isSure
      ? "takes an encrypted input"
      : "takes a bytes32, as an encrypted input (externalE…) is";
    throw new CofheError(
      "InvalidValue",
      `the parameter ${show(mistake.name)} of ${name} ${takes}, and got the plain value ${show(mistake.value)}. ` +
        `To have it encrypted, wrap the contract: (await ${runtimeName()}.client(signer)).wrap(contract).${name}(…)`,
    );
  };
}

/** For another copy of ethers, of which the user gives only `ParamType`. It names only what `encrypt` left unmarked. */
export function watchUnmarked(given: unknown): void {
  const parameterClass = given as ParameterClass;
  if (typeof parameterClass.prototype?.walkAsync !== "function") {
    throw new CofheError(
      "InvalidArguments",
      `parameterClass is ${show(given)}, and must be the ParamType of ethers 6.`,
    );
  }
  if (watched.has(parameterClass)) return;
  watched.add(parameterClass);
  const { prototype } = parameterClass;
  const { walkAsync } = prototype;
  prototype.walkAsync = async function (this: ParamType, value, process) {
    const mistake = mistakeIn(this, this.name, value, false);
    if (mistake !== undefined) requireMarked(mistake);
    return walkAsync.call(this, value, process);
  };
}

function requireMarked({ name, value }: Mistake): void {
  if (!unmarked.has(value)) return;
  const detail = `the parameter ${show(name)} takes an encrypted input, and got the plain value ${show(value)}.`;
  throw new CofheError("InvalidValue", `${detail} ${unmarkedAdvice(value)} Or wrap the contract.`);
}

interface Mistake {
  name: string;
  value: unknown;
  /** ethers drops what tells an `externalE…` from another bytes32. One that a `bytes` follows is likely to be one. */
  isSure: boolean;
}

function mistakeAmong(parameters: readonly ParamType[], values: object, hasProof = false): Mistake | undefined {
  for (const [index, parameter] of parameters.entries()) {
    const value: unknown = Reflect.get(values, Array.isArray(values) ? index : parameter.name);
    const proofFollows = hasProof || parameters.slice(index + 1).some(({ type }) => type === "bytes");
    const mistake = mistakeIn(parameter, parameter.name, value, proofFollows);
    if (mistake !== undefined) return mistake;
  }
  return undefined;
}

function mistakeIn(parameter: ParamType, name: string, value: unknown, hasProof: boolean): Mistake | undefined {
  if (parameter.isArray() && Array.isArray(value))
    return value.map((item) => mistakeIn(parameter.arrayChildren, name, item, hasProof)).find(Boolean);
  if (parameter.isTuple() && isObject(value)) return mistakeAmong(parameter.components, value, hasProof);

  const isPlain = isAddress(value) || ["bigint", "number", "boolean"].includes(typeof value);
  if (parameter.isTuple() && (isPlain || unmarked.has(value)) && parameter.format() === INPUT_STRUCT)
    return { name, value, isSure: true };
  const mayBeExternal = parameter.type === "bytes32" && (hasProof || unmarked.has(value));
  return isPlain && mayBeExternal ? { name, value, isSure: false } : undefined;
}

function isAddress(value: unknown): boolean {
  return typeof value === "string" && /^0x[0-9a-f]{40}$/i.test(value);
}
