import type { AbiFunction, AbiParameter } from "abitype";
import { type AddressLike, type BaseContract, type BigNumberish, type BytesLike, Contract } from "ethers";
import type { ContractRunner, ContractTransactionResponse, Overrides } from "ethers";
import type { ABI } from "../generated/abi";
import { interfaceOf } from "./calls";
import { MOCK_ADDRESSES, type MockName } from "./names";

type Input<Parameter extends AbiParameter> = Parameter["type"] extends `${infer Element}[]`
  ? ReadonlyArray<Input<Omit<Parameter, "type"> & { type: Element }>>
  : Parameter extends { components: infer Fields extends readonly AbiParameter[] }
    ? { [Field in Fields[number] as Field["name"] & string]: Input<Field> }
    : Parameter["type"] extends `${string}int${string}`
      ? BigNumberish
      : Parameter["type"] extends "bool"
        ? boolean
        : Parameter["type"] extends "address"
          ? AddressLike
          : BytesLike;

type Output<Parameter extends AbiParameter> = Parameter["type"] extends `${infer Element}[]`
  ? Array<Output<Omit<Parameter, "type"> & { type: Element }>>
  : Parameter extends { components: infer Fields extends readonly AbiParameter[] }
    ? { [Field in Fields[number] as Field["name"] & string]: Output<Field> }
    : Parameter["type"] extends `${string}int${string}`
      ? bigint
      : Parameter["type"] extends "bool"
        ? boolean
        : string;

type Inputs<List extends readonly AbiParameter[]> = { -readonly [Index in keyof List]: Input<List[Index]> };

type Outputs<List extends readonly AbiParameter[]> = List extends readonly [AbiParameter]
  ? Output<List[0]>
  : { -readonly [Index in keyof List]: Output<List[Index]> };

type Arguments<Fn extends AbiFunction> = [...Inputs<Fn["inputs"]>] | [...Inputs<Fn["inputs"]>, Overrides];

interface Method<Fn extends AbiFunction> {
  (
    ...args: Arguments<Fn>
  ): Promise<Fn["stateMutability"] extends "view" | "pure" ? Outputs<Fn["outputs"]> : ContractTransactionResponse>;
  staticCall(...args: Arguments<Fn>): Promise<Outputs<Fn["outputs"]>>;
  estimateGas(...args: Arguments<Fn>): Promise<bigint>;
}

type FunctionsOf<Name extends MockName> = Extract<(typeof ABI)[Name][number], AbiFunction>;

/** The overloads of one name, as one callable. */
type Overloaded<Fn> = (Fn extends AbiFunction ? (method: Method<Fn>) => void : never) extends (
  method: infer All,
) => void
  ? All
  : never;

/** An ethers contract whose methods are typed from the mock's ABI. */
export type MockContract<Name extends MockName> = {
  // Not `ContractRunner`, which a signer from the ES module of ethers is not assignable to.
  connect(runner: { provider: object | null } | null): MockContract<Name>;
} & BaseContract & {
    [Key in FunctionsOf<Name>["name"]]: Overloaded<Extract<FunctionsOf<Name>, { name: Key }>>;
  };

/** A mock as viem's `readContract`, `writeContract` and `getContract` take it. */
export interface MockDescriptor<Name extends MockName> {
  address: `0x${string}`;
  abi: (typeof ABI)[Name];
}

export function mockContract<Name extends MockName>(name: Name, runner: ContractRunner): MockContract<Name> {
  return new Contract(MOCK_ADDRESSES[name], interfaceOf(name), runner) as unknown as MockContract<Name>;
}
