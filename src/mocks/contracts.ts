import type { AbiFunction, AbiParameter } from "abitype";
import { type AddressLike, type BaseContract, type BigNumberish, type BytesLike, Contract } from "ethers";
import type { ContractRunner, ContractTransactionResponse, Overrides } from "ethers";
import { ABI } from "../generated/abi";
import { MOCK_ADDRESSES, type MockName } from "./names";

type Input<Parameter extends AbiParameter> = Parameter["type"] extends `${infer Element}[]`
  ? ReadonlyArray<Input<{ type: Element }>>
  : Parameter extends { components: infer Fields extends readonly AbiParameter[] }
    ? { [Field in Fields[number] as Field["name"] & string]: Input<Field> }
    : Parameter["type"] extends `${string}int${string}`
      ? BigNumberish
      : Parameter["type"] extends "bool"
        ? boolean
        : Parameter["type"] extends "address"
          ? AddressLike
          : BytesLike;

type Output<Type extends string> = Type extends `${infer Element}[]`
  ? Array<Output<Element>>
  : Type extends `${string}int${string}`
    ? bigint
    : Type extends "bool"
      ? boolean
      : string;

type Inputs<List extends readonly AbiParameter[]> = { -readonly [Index in keyof List]: Input<List[Index]> };

type Outputs<List extends readonly AbiParameter[]> = List extends readonly [AbiParameter]
  ? Output<List[0]["type"]>
  : { -readonly [Index in keyof List]: Output<List[Index]["type"]> };

type Arguments<Fn extends AbiFunction> = [...Inputs<Fn["inputs"]>] | [...Inputs<Fn["inputs"]>, Overrides];

interface Method<Fn extends AbiFunction> {
  (
    ...args: Arguments<Fn>
  ): Promise<Fn["stateMutability"] extends "view" | "pure" ? Outputs<Fn["outputs"]> : ContractTransactionResponse>;
  staticCall(...args: Arguments<Fn>): Promise<Outputs<Fn["outputs"]>>;
  estimateGas(...args: Arguments<Fn>): Promise<bigint>;
}

/** An ethers contract whose methods are typed from the mock's ABI. */
export type MockContract<Name extends MockName> = {
  connect(runner: ContractRunner | null): MockContract<Name>;
} & BaseContract & {
    [Fn in Extract<(typeof ABI)[Name][number], AbiFunction> as Fn["name"]]: Method<Fn>;
  };

export function mockContract<Name extends MockName>(name: Name, runner: ContractRunner): MockContract<Name> {
  return new Contract(MOCK_ADDRESSES[name], ABI[name], runner) as unknown as MockContract<Name>;
}
