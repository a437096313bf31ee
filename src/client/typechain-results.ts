// What the views of a wrapped TypeChain contract give. TypeChain types a handle as any other string or bigint.
import type { AbiFunction, AbiParameter } from "abitype";
import type { Plaintext } from "../protocol/plaintext";
import type { ElementOf, Returned } from "./abi/types";
import type { IsBaseKey } from "./ethers-types";

/** The project's artifacts by name, each with a literal `abi`. Hardhat 3 writes these types; entry/ passes them on. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- others add its members
export interface KnownArtifacts {}

/** An overloaded function's key is its signature. */
type OwnName<Key> = Key extends `${infer Name}(${string}` ? Name : IsBaseKey<Key> extends true ? never : Key;
type IsSame<A, B> = [A, B] extends [B, A] ? true : false;

type FunctionsIfAlike<Artifact, Contract> = Artifact extends { abi: ReadonlyArray<infer Item> }
  ? IsSame<OwnName<Extract<Item, AbiFunction>["name"]>, OwnName<keyof Contract>> extends true
    ? Extract<Item, AbiFunction>
    : never
  : never;

/** The function as the compiler declared it, from the artifacts that have just this contract's functions. */
export type DeclaredFunction<Contract, Name> = Extract<
  FunctionsIfAlike<KnownArtifacts[keyof KnownArtifacts], Contract>,
  { name: Name }
>;

/** ethers gives a struct, and several results, both by position and by name. */
type Fields<List extends readonly AbiParameter[]> = { -readonly [Index in keyof List]: Value<List[Index]> } & {
  [Field in List[number] as Exclude<Field["name"] & string, "">]: Value<Field>;
};

type Value<P extends AbiParameter> = P["type"] extends `${string}]`
  ? Array<Value<ElementOf<P>>>
  : P extends { components: infer List extends readonly AbiParameter[] }
    ? Fields<List>
    : Returned<{ type: "function"; name: ""; stateMutability: "view"; inputs: []; outputs: [P] }, "ethersOut">;

export type DeclaredResult<Fn> = Fn extends AbiFunction
  ? Fn["outputs"] extends readonly [infer Only extends AbiParameter]
    ? Value<Only>
    : Fields<Fn["outputs"]>
  : never;

/** With no artifact to go by, each string or bigint may come back unsealed. */
export type MaybeUnsealed<Result> = Result extends string | bigint
  ? Plaintext
  : Result extends readonly unknown[]
    ? Result[number][] extends Result
      ? Array<MaybeUnsealed<Result[number]>>
      : Array<MaybeUnsealed<Result[number]>> & {
          [Key in Exclude<keyof Result, keyof unknown[]>]: MaybeUnsealed<Result[Key]>;
        }
    : Result;
