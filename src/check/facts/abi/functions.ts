import type { FunctionAbi } from "../../../client/abi/parameters";
import { markProofs } from "../../../client/abi/proofs";
import { signatureOf } from "../../../protocol/abi-signature";
import { selectorOf } from "../../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf } from "../../../sources/compiled-code";
import type { Definition } from "../../../sources/syntax/outline";
import { type Shape, shapeOf } from "./shapes";

/** A way into a contract that can change state: a function, `receive`, or the constructor. */
export interface Entrance {
  /** Absent for the task manager, and for a proxy that the checker deploys. */
  contract?: CompiledContract;
  name: string;
  /** `Token.transfer` */
  title: string;
  /** Without `0x`, and empty if there is none. */
  selector: string;
  shapes: Shape[];
  isPayable: boolean;
  initializes?: Definition["initializes"];
}

/** Other code behind a proxy would make another contract of it. */
const UPGRADE = /^upgrade(To|(To)?AndCall)$/;

/** What anyone who may read a handle can do, and a contract that calls `getDecryptResult` waits for. */
export const PUBLISH: Entrance = {
  name: "publishDecryptResult",
  title: "TaskManager.publishDecryptResult",
  selector: selectorOf("publishDecryptResult(uint256,uint256,bytes)").slice(2),
  shapes: ["uint256", "uint256", "bytes"].map((type) => shapeOf({ type })),
  isPayable: false,
};

export const PROXY: Entrance = {
  name: "constructor",
  title: "a proxy for it",
  selector: "",
  shapes: [],
  isPayable: false,
};

const known = new WeakMap<CompiledContract, { functions: Entrance[]; creation: Entrance }>();

export function entrancesOf(contract: CompiledContract): Entrance[] {
  return read(contract).functions;
}

export function constructorOf(contract: CompiledContract): Entrance {
  return read(contract).creation;
}

function read(contract: CompiledContract): { functions: Entrance[]; creation: Entrance } {
  if (known.has(contract)) return known.get(contract)!;
  const selectors = new Map([...contract.signatures].map(([selector, signature]) => [signature, selector]));
  const entranceOf = ({
    type,
    name = type,
    inputs = [],
    stateMutability,
  }: CompiledContract["abi"][number]): Entrance => {
    const selector = type === "function" ? selectors.get(signatureOf({ name, inputs } as FunctionAbi))! : "";
    const definitions = definitionsOf(contract).filter((each) => each.name === name);
    return {
      contract,
      name: name!,
      title: type === "constructor" ? contract.name : `${contract.name}.${name}`,
      selector,
      shapes: markProofs({ inputs } as FunctionAbi).inputs.map((input) => withCastType(shapeOf(input), definitions)),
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
    .map(entranceOf);
  const creation = entranceOf(abi.find(({ type }) => type === "constructor") ?? { type: "constructor" });
  return known.set(contract, { functions, creation }).get(contract)!;
}

/** Gives `address nft` the type that its function takes it for, as in `kept = IERC721(nft)` or `IERC721(nft).burn()`. */
function withCastType(shape: Shape, definitions: Definition[]): Shape {
  const cast = definitions.map(({ casts }) => casts.get(shape.name)).find(Boolean);
  return cast && shape.internalType === "address" ? { ...shape, internalType: `contract ${cast}` } : shape;
}
