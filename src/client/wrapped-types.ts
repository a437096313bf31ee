import type { Overrides } from "ethers";
import type { EncryptableItem } from "../protocol/encryptable";
import type { Plaintext, PlaintextLike } from "../protocol/plaintext";
import type { ContractAbi } from "./abi/functions";
import type { Arguments, FunctionsOf, IsLoose, Returned } from "./abi/types";
import type { BaseOf, EthersContract, IsBaseKey, ResponseOf } from "./ethers-types";

type Widened<Argument> = Argument extends { ctHash: unknown; signature: unknown }
  ? Argument | PlaintextLike | EncryptableItem
  : Argument extends { issuerSignature: unknown }
    ? Argument | "permission"
    : Argument extends Uint8Array | PromiseLike<unknown> | { getAddress: unknown } | { isBigInt: unknown }
      ? Argument
      : Argument extends object
        ? { [Key in keyof Argument]: Widened<Argument[Key]> }
        : Argument;

/** TypeChain types a handle as any other string or bigint, so each of those may come back unsealed. */
type MaybeUnsealed<Result> = Result extends { hash: string; wait: unknown } | boolean
  ? Result
  : Result extends string | bigint
    ? Plaintext
    : { [Key in keyof Result]: Key extends keyof unknown[] ? Result[Key] : MaybeUnsealed<Result[Key]> };

type TakesBytes<Argument> = Uint8Array extends Argument
  ? true
  : Argument extends
        | { ctHash: unknown }
        | { issuerSignature: unknown }
        | { getAddress: unknown }
        | { isBigInt: unknown }
        | PromiseLike<unknown>
    ? never
    : Argument extends ReadonlyArray<infer Element>
      ? TakesBytes<Element>
      : Argument extends object
        ? { [Key in keyof Argument]: Uint8Array extends Argument[Key] ? true : never }[keyof Argument]
        : never;

/** TypeChain types an `externalE…` parameter and its proof as any other bytes, so such a method takes any arguments. */
type Accepted<Args extends unknown[]> =
  true extends TakesBytes<Exclude<Args[number], { gasLimit?: unknown; from?: unknown } & { nonce?: unknown }>>
    ? unknown[]
    : Extract<Widened<Args>, unknown[]>;

type WrappedMethod<Method> = Method extends { (...args: infer Args): Promise<infer Result>; staticCall: unknown }
  ? unknown extends Result
    ? Method
    : {
        (...args: Accepted<Args>): Promise<MaybeUnsealed<Result>>;
        staticCall(...args: Accepted<Args>): Promise<unknown>;
        estimateGas(...args: Accepted<Args>): Promise<bigint>;
      }
  : Method;

/** A contract as `wrap` gives it, typed from the contract's own TypeChain methods if it has them. */
export type Wrapped<Contract extends EthersContract> = string extends keyof Contract
  ? Contract
  : { [Key in keyof Contract]: IsBaseKey<Key> extends true ? Contract[Key] : WrappedMethod<Contract[Key]> };

type MethodByAbi<Fn, Response> = Fn extends { stateMutability: infer Mutability }
  ? (
      ...args: Arguments<Fn, "ethersIn"> extends infer Args extends readonly unknown[]
        ? [...Args] | [...Args, Overrides]
        : never
    ) => Promise<Mutability extends "view" | "pure" ? Returned<Fn, "ethersOut"> : Response>
  : never;

export type AsOverloads<Methods> = (Methods extends unknown ? (method: Methods) => void : never) extends (
  method: infer All,
) => void
  ? All
  : never;

/** A contract as `wrap` gives it, typed exactly from an `as const` ABI. */
export type WrappedByAbi<Contract extends EthersContract, Abi extends ContractAbi> =
  IsLoose<Abi> extends true
    ? Wrapped<Contract>
    : BaseOf<Contract> & {
        [Name in FunctionsOf<Abi>["name"]]: AsOverloads<
          MethodByAbi<Extract<FunctionsOf<Abi>, { name: Name }>, ResponseOf<Contract>>
        >;
      };
