import type { JsonFragmentType } from "ethers";
import type { FunctionAbi, Parameter } from "../../../client/abi/parameters";
import { signatureOf } from "../../../protocol/abi-signature";
import { selectorOf } from "../../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf, fullNameOf } from "../../../sources/compiled-code";
import type { Definition } from "../../../sources/syntax/outline";
import { type Shape, shapesOf } from "./shapes";

/** A function that can change state, `receive`, or a constructor. */
export interface ContractFunction {
  /** Absent for the task manager, and for a proxy that the checker deploys. */
  contract?: CompiledContract;
  /** Tells it from every other function of the project, in every thread. */
  id: string;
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
  /** Absent for a constructor that the source does not declare. */
  definition?: Definition;
}

/** These are left out, as they would put other code behind a proxy. */
const UPGRADE = /^upgrade(To|(To)?AndCall)$/;

const DECRYPTION = [{ type: "uint256" }, { type: "uint256" }, { type: "bytes" }];

/** What anyone who may read a handle can do, and a contract that calls `getDecryptResult` waits for. */
export const PUBLISH: ContractFunction = {
  id: "publishDecryptResult",
  name: "publishDecryptResult",
  title: "TaskManager.publishDecryptResult",
  selector: selectorOf("publishDecryptResult(uint256,uint256,bytes)").slice(2),
  shapes: shapesOf(DECRYPTION),
  inputs: DECRYPTION,
  isPayable: false,
};

export const PROXY: ContractFunction = {
  id: "proxy",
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
    const definition = definitions.find((each) => !selector || each.selector === selector);
    const uses = definition ? contract.callGraph.inputUsesIn(definition.id) : [];
    return {
      contract,
      id: `${fullNameOf(contract)}.${selector || name}`,
      name: name!,
      title: type === "constructor" ? contract.name : `${contract.name}.${name}`,
      selector,
      shapes: shapesOf(inputs as Parameter[], uses).map((shape) => withCastType(shape, definitions)),
      inputs,
      isPayable: stateMutability === "payable",
      initializes: definition?.initializes,
      definition,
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
