import type { AbiFunction, AbiParameter, AbiParameterToPrimitiveType } from "abitype";
import type { EncryptableItem, EncryptedInput, Integer } from "../../protocol/encryptable";
import type { FheTypes } from "../../protocol/fhe-types";
import type { Acp, Permission } from "../../protocol/permission";
import type { AddressLike } from "../../protocol/plaintext";
import type { ContractAbi } from "./functions";

/** A handle from a contract, as it came, with its type. */
export interface EncryptedOutput<Type extends FheTypes = FheTypes, Hash = bigint | `0x${string}`> {
  ctHash: Hash;
  utype: Type;
}

interface TypeIds {
  bool: 0;
  uint8: 2;
  uint16: 3;
  uint32: 4;
  uint64: 5;
  uint128: 6;
  address: 7;
  uint256: 8;
}

/** `plain` and `encrypted` are for the ABI helpers; `…In` and `…Out` are what a wrapped contract takes and gives. */
type Form = "plain" | "encrypted" | "handles" | In | Out;
type In = "ethersIn" | "viemIn";
type Out = "ethersOut" | "viemOut";

type PlainValue<Name> = Name extends "bool" ? boolean : Name extends "address" ? AddressLike : Integer;
type Unsealed<Name, F> = Name extends "bool"
  ? boolean
  : Name extends "address"
    ? F extends "viemOut"
      ? `0x${string}`
      : string
    : bigint;

type InputValue<Name extends keyof TypeIds, F extends Form> = F extends "plain"
  ? PlainValue<Name>
  : F extends In
    ? PlainValue<Name> | EncryptableItem<TypeIds[Name]> | EncryptedInput<TypeIds[Name]>
    : EncryptedInput<TypeIds[Name]>;

type ExternalValue<Name extends keyof TypeIds, F extends Form> = F extends "plain"
  ? PlainValue<Name>
  : F extends In
    ? PlainValue<Name> | EncryptableItem<TypeIds[Name]>
    : `0x${string}`;

/** Whether the parameter is, or holds, an `externalE…` whose proof is still to come. */
type AwaitsProof<P> = P extends { internalType: `externalE${string}` }
  ? true
  : P extends { components: infer Fields }
    ? SplitProofs<Fields>["open"]
    : false;

type NamedProof = { type: "bytes"; name: `${"" | "_"}${"proof" | "inputProof"}${"" | "_"}` };

type IsLikeProof<P> = P extends { type: "bytes"; name: infer Name extends string }
  ? Lowercase<Name> extends `${string}${"proof" | "sig"}${string}`
    ? true
    : false
  : false;

/** Whether a `bytes` that is named as the proof comes before any further input. */
type HasProofNext<List> = List extends readonly [infer Head, ...infer Rest]
  ? Head extends NamedProof
    ? true
    : AwaitsProof<Head> extends true
      ? false
      : HasProofNext<Rest>
  : false;

type IsProof<Head extends AbiParameter, Rest> = Head["type"] extends "bytes"
  ? [IsLikeProof<Head>, HasProofNext<Rest>] extends [false, true]
    ? false
    : true
  : false;

/** The parameters but for a proof that comes before all of its inputs. `never` if there is none. */
type WithoutLeadingProof<List, Kept extends readonly unknown[] = [], Found = false> = List extends readonly [
  infer Head,
  ...infer Rest,
]
  ? AwaitsProof<Head> extends true
    ? [Found, IsLikeProof<Rest[number]>] extends [true, false]
      ? [...Kept, Head, ...Rest]
      : never
    : [Found, Head] extends [false, NamedProof]
      ? WithoutLeadingProof<Rest, Kept, true>
      : WithoutLeadingProof<Rest, [...Kept, Head], Found>
  : never;

/** The parameters but for their proofs, as in proofs.ts. */
type SplitProofs<List, Open = false, Kept extends readonly AbiParameter[] = []> = List extends readonly [
  infer Head extends AbiParameter,
  ...infer Rest,
]
  ? [Open, IsProof<Head, Rest>] extends [true, true]
    ? SplitProofs<Rest, false, Kept>
    : SplitProofs<Rest, Open extends true ? true : AwaitsProof<Head>, [...Kept, Head]>
  : { kept: Kept; open: Open };

/** The parameters that are written in this form. */
type Given<List extends readonly AbiParameter[], F extends Form> = F extends "plain" | In
  ? Readonly<SplitProofs<List>["kept"]>
  : List;

type HandleValue<P extends AbiParameter, Name extends keyof TypeIds, F extends Form> = F extends "handles"
  ? EncryptedOutput<TypeIds[Name], AbiParameterToPrimitiveType<P>>
  : F extends Out
    ? Unsealed<Name, F>
    : Leaf<P, F>;

type Leaf<P extends AbiParameter, F extends Form> = F extends "ethersIn" | "ethersOut"
  ? P["type"] extends `${string}int${string}`
    ? F extends "ethersIn"
      ? Integer
      : bigint
    : P["type"] extends "bool"
      ? boolean
      : [P["type"], F] extends ["address", "ethersIn"]
        ? AddressLike
        : string
  : AbiParameterToPrimitiveType<P>;

/** Splits `T[2][]` at its last bracket. */
type LastDimension<
  Type extends string,
  Before extends string = "",
> = Type extends `${infer Head}[${infer Size}]${infer Rest}`
  ? Rest extends ""
    ? [`${Before}${Head}`, Size]
    : LastDimension<Rest, `${Before}${Head}[${Size}]`>
  : undefined;

type WithoutLastDimension<Type> = Type extends string
  ? LastDimension<Type> extends [infer Inner, string]
    ? Inner
    : Type
  : Type;

export type ElementOf<P extends AbiParameter> = Extract<
  { [Key in keyof P]: Key extends "type" | "internalType" ? WithoutLastDimension<P[Key]> : P[Key] },
  AbiParameter
>;

/** A tuple for small fixed sizes, and an array for the rest. */
type Repeated<Element, Size, Done extends readonly unknown[] = readonly []> = `${Done["length"]}` extends Size
  ? Done
  : Done["length"] extends 16
    ? readonly Element[]
    : Repeated<Element, Size, readonly [...Done, Element]>;

type Struct<Fields extends readonly AbiParameter[], F extends Form> = "" extends Fields[number]["name"]
  ? Values<Fields, F>
  : { [Field in Fields[number] as Field["name"] & string]: Value<Field, F> };

type Value<P extends AbiParameter, F extends Form> =
  LastDimension<P["type"]> extends [string, infer Size]
    ? Repeated<Value<ElementOf<P>, F>, Size>
    : P["internalType"] extends `struct InE${infer Name extends keyof TypeIds}`
      ? InputValue<Name, F>
      : P["internalType"] extends `e${infer Name extends keyof TypeIds}`
        ? HandleValue<P, Name, F>
        : [P["internalType"], F] extends ["struct Permission", In]
          ? Permission | "permission"
          : [P["internalType"], F] extends ["struct ACP", In]
            ? Acp | "permission"
            : P["internalType"] extends `externalE${infer Name extends keyof TypeIds}`
              ? ExternalValue<Name, F>
              : P extends { components: infer Fields extends readonly AbiParameter[] }
                ? Struct<Given<Fields, F>, F>
                : Leaf<P, F>;

type Values<List extends readonly AbiParameter[], F extends Form> = {
  readonly [Index in keyof List]: Value<List[Index], F>;
};

/** A caller may leave out a proof that comes first, or bring it. */
type LeadingProofLeftOut<List, F extends Form> = F extends "plain" | In
  ? WithoutLeadingProof<List> extends infer Kept
    ? Kept extends readonly AbiParameter[]
      ? Values<Readonly<Kept>, F>
      : never
    : never
  : never;

export type Arguments<Fn, F extends Form> = Fn extends AbiFunction
  ? Values<Given<Fn["inputs"], F>, F> | LeadingProofLeftOut<Fn["inputs"], F>
  : never;

export type Returned<Fn, F extends Form> = Fn extends AbiFunction
  ? Fn["outputs"] extends readonly []
    ? undefined
    : Fn["outputs"] extends readonly [infer Only extends AbiParameter]
      ? Value<Only, F>
      : Values<Fn["outputs"], F>
  : never;

export type FunctionsOf<Abi extends ContractAbi> = Extract<Abi[number], AbiFunction>;

/** True for an ABI that is not `as const`, such as one read from a file. */
export type IsLoose<Abi extends ContractAbi> = number extends Abi["length"] ? true : false;

/** A function's name, or its full signature. */
export type FunctionKey<Abi extends ContractAbi> =
  IsLoose<Abi> extends true ? string : FunctionsOf<Abi>["name"] | `${FunctionsOf<Abi>["name"]}(${string})`;

type Named<Abi extends ContractAbi, Key> = Extract<
  FunctionsOf<Abi>,
  { name: Key extends `${infer Name}(${string}` ? Name : Key }
>;

/** A function's arguments with plain values in the places of encrypted inputs, and without their proofs. */
export type CofheInputArgsPreTransform<Abi extends ContractAbi, Key extends string> =
  IsLoose<Abi> extends true ? readonly unknown[] : Arguments<Named<Abi, Key>, "plain">;

/** A function's arguments as the contract takes them. */
export type CofheInputArgs<Abi extends ContractAbi, Key extends string> =
  IsLoose<Abi> extends true ? unknown[] : Arguments<Named<Abi, Key>, "encrypted">;

/** A function's result with each handle as `{ ctHash, utype }`. */
export type CofheReturnType<Abi extends ContractAbi, Key extends string> =
  IsLoose<Abi> extends true ? unknown : Returned<Named<Abi, Key>, "handles">;
