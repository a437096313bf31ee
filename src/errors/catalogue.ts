import { AbiCoder, ErrorFragment } from "ethers";
import { toWord } from "../protocol/handle";
import { quote } from "../protocol/text";
import { COFHE_ENTRIES, LIBRARY_ENTRIES } from "./entries";

export interface KnownError {
  name: string;
  selector: string;
  signature: string;
  source: string;
  inputs: string[];
  inputTypes: string[];
  cause: string;
  fix: string;
}

export interface DecodedError extends KnownError {
  /** One string an input; absent if the data ends before they do. */
  args?: string[];
}

export const CATALOGUE: readonly KnownError[] = [...COFHE_ENTRIES, ...LIBRARY_ENTRIES].map(
  ([declaration, source, cause, fix]) => {
    const fragment = ErrorFragment.from(`error ${declaration}`);
    const { name, selector } = fragment;
    const inputs = fragment.inputs.map((input) => input.name);
    return {
      name,
      selector,
      signature: fragment.format(),
      source,
      inputs,
      inputTypes: fragment.inputs.map(({ type }) => type),
      cause,
      fix,
    };
  },
);

export function errorNamed(name: string): KnownError | undefined {
  return CATALOGUE.find((error) => error.name === name);
}

export function decodeRevert(data: string): DecodedError | undefined {
  const known = CATALOGUE.find(({ selector }) => selector === data.slice(0, 10).toLowerCase());
  if (known === undefined) return undefined;
  try {
    const values = AbiCoder.defaultAbiCoder().decode(known.inputTypes, `0x${data.slice(10)}`);
    const args = known.inputs.map((name, index) =>
      /^(handle|ctHash)$/.test(name) ? toWord(values[index]) : String(values[index]),
    );
    return { ...known, args };
  } catch {
    // The selector alone still names the error.
    return known;
  }
}

export function formatArgument({ args = [], inputTypes }: DecodedError, index: number): string {
  return inputTypes[index] === "string" ? quote(args[index]) : args[index];
}

/** `InvalidSecurityZone(zone: 1, min: 0, max: 0)` */
export function formatError(error: DecodedError): string {
  if (error.args === undefined) return error.signature;
  const args = error.inputs.map((name, index) => `${name && `${name}: `}${formatArgument(error, index)}`);
  return `${error.name}(${args.join(", ")})`;
}

export function describeRevertData(data: string): string {
  const error = decodeRevert(data);
  return error ? formatError(error) : data === "0x" ? "no reason" : `the error ${data.slice(0, 10)}`;
}
