import type { FunctionFragment, ParamType } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isObject } from "../protocol/records";
import { runtimeName } from "../protocol/runtime-name";
import { show } from "../protocol/text";
import { INPUT_STRUCT, wasLeftUnmarked } from "./unmarked-values";

/** The part of ethers' `Interface` that is asked for the function of each contract call. */
export interface InterfaceClass {
  prototype: {
    fragments: ReadonlyArray<{ type: string; name?: string }>;
    getFunction(key: string, values?: unknown[]): unknown;
  };
}

const watched = new WeakSet<InterfaceClass>();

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
    if (mistake === undefined || (found && wasLeftUnmarked(mistake.value))) return found;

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

  const isAddress = typeof value === "string" && /^0x[0-9a-f]{40}$/i.test(value);
  if (!isAddress && !["bigint", "number", "boolean"].includes(typeof value)) return undefined;
  if (parameter.isTuple() && parameter.format() === INPUT_STRUCT) return { name, value, isSure: true };
  return parameter.type === "bytes32" && hasProof ? { name, value, isSure: false } : undefined;
}
