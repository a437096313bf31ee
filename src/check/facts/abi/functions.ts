import type { JsonFragmentType } from "ethers";
import type { FunctionAbi } from "../../../client/abi/parameters";
import { markProofs } from "../../../client/abi/proofs";
import { signatureOf } from "../../../protocol/abi-signature";
import { selectorOf } from "../../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf } from "../../../sources/compiled-code";
import type { Definition } from "../../../sources/syntax/outline";
import { type Shape, shapeOf } from "./shapes";

/** A function that can change state, `receive`, or a constructor. */
export interface ContractFunction {
  /** Absent for the task manager, and for a proxy that the checker deploys. */
  contract?: CompiledContract;
  name: string;
  /** `Token.transfer` */
  title: string;
  /** Without `0x`, and empty if there is none. */
  selector: string;
  shapes: Shape[];
  /** The same, as the ABI has them. */
  inputs: readonly JsonFragmentType[];
  isPayable: boolean;
  initializes?: Definition["initializes"];
}

/** These are left out, as they would put other code behind a proxy. */
const UPGRADE = /^upgrade(To|(To)?AndCall)$/;

const DECRYPTION = [{ type: "uint256" }, { type: "uint256" }, { type: "bytes" }];

/** What anyone who may read a handle can do, and a contract that calls `getDecryptResult` waits for. */
export const PUBLISH: ContractFunction = {
  name: "publishDecryptResult",
  title: "TaskManager.publishDecryptResult",
  selector: selectorOf("publishDecryptResult(uint256,uint256,bytes)").slice(2),
  shapes: DECRYPTION.map(shapeOf),
  inputs: DECRYPTION,
  isPayable: false,
};

export const PROXY: ContractFunction = {
  name: "constructor",
  title: "a proxy for it",
  selector: "",
  shapes: [],
  inputs: [],
  isPayable: false,
};

const known = new WeakMap<CompiledContract, { functions: ContractFunction[]; creation: ContractFunction }>();

export function functionsOf(contract: CompiledContract): ContractFunction[] {
  return read(contract).functions;
}

export function constructorOf(contract: CompiledContract): ContractFunction {
  return read(contract).creation;
}

/** The function that a call's data names, in the first of these contracts that has it. */
export function functionAmong(contracts: CompiledContract[], selector: string): ContractFunction | undefined {
  return contracts.flatMap(functionsOf).find((fn) => fn.selector === selector);
}

function read(contract: CompiledContract): { functions: ContractFunction[]; creation: ContractFunction } {
  if (known.has(contract)) return known.get(contract)!;
  const selectors = new Map([...contract.signatures].map(([selector, signature]) => [signature, selector]));
  const functionFrom = ({
    type,
    name = type,
    inputs = [],
    stateMutability,
  }: CompiledContract["abi"][number]): ContractFunction => {
    const selector = type === "function" ? selectors.get(signatureOf({ name, inputs } as FunctionAbi))! : "";
    const definitions = definitionsOf(contract).filter((each) => each.name === name);
    return {
      contract,
      name: name!,
      title: type === "constructor" ? contract.name : `${contract.name}.${name}`,
      selector,
      shapes: markProofs({ inputs } as FunctionAbi).inputs.map((input) => withCastType(shapeOf(input), definitions)),
      inputs,
      isPayable: stateMutability === "payable",
      initializes: definitions.find((each) => each.selector === selector)?.initializes,
    };
  };
  const abi = contract.isLibrary ? [] : contract.abi;
  const functions = abi
    .filter(
      ({ type, stateMutability = "" }) => /^(function|receive)$/.test(type!) && stateMutability.endsWith("payable"),
    )
    .filter(({ name = "" }) => !UPGRADE.test(name))
    .map(functionFrom);
  const creation = functionFrom(abi.find(({ type }) => type === "constructor") ?? { type: "constructor" });
  return known.set(contract, { functions, creation }).get(contract)!;
}

/** Gives `address nft` the type that its function takes it for, as in `kept = IERC721(nft)` or `IERC721(nft).burn()`. */
function withCastType(shape: Shape, definitions: Definition[]): Shape {
  const cast = definitions.map(({ casts }) => casts.get(shape.name)).find(Boolean);
  return cast && shape.internalType === "address" ? { ...shape, internalType: `contract ${cast}` } : shape;
}
