import type { Overrides } from "ethers";
import type { EncryptableItem } from "../protocol/encryptable";
import type { Plaintext, PlaintextLike } from "../protocol/plaintext";
import type { ContractAbi } from "./abi/functions";
import type { Arguments, FunctionsOf, IsLoose, Returned } from "./abi/types";
import type { BaseOf, EthersContract, IsBaseKey, ResponseOf } from "./ethers-types";
import type { DeclaredFunction, DeclaredResult, MaybeUnsealed } from "./typechain-results";

type Widened<Argument> = Argument extends { ctHash: unknown; signature: unknown }
  ? Argument | PlaintextLike | EncryptableItem
  : Argument extends { issuerSignature: unknown }
    ? Argument | "permission"
    : Argument extends Uint8Array | PromiseLike<unknown> | { getAddress: unknown } | { isBigInt: unknown }
      ? Argument
      : Argument extends object
        ? { [Key in keyof Argument]: Widened<Argument[Key]> }
        : Argument;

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

type View<Args extends unknown[], Result, Fn> = [Fn] extends [never]
  ? [Result] extends [string | bigint]
    ? // The caller may know which it is: `const count: bigint = await counter.count()`.
      <Value extends Plaintext = Plaintext>(...args: Args) => Promise<Value>
    : (...args: Args) => Promise<MaybeUnsealed<Result>>
  : (...args: Args) => Promise<DeclaredResult<Fn>>;

type Callable<Args extends unknown[], Result, Fn> = [Result] extends [{ hash: string; wait: unknown }]
  ? { (...args: Args): Promise<Result>; staticCall(...args: Args): Promise<unknown> }
  : View<Args, Result, Fn> & { staticCall: View<Args, Result, Fn> };

type WrappedMethod<Method, Fn> = Method extends { (...args: infer Args): Promise<infer Result>; staticCall: unknown }
  ? unknown extends Result
    ? Method
    : Callable<Accepted<Args>, Result, Fn> & { estimateGas(...args: Accepted<Args>): Promise<bigint> }
  : Method;

/** A contract as `wrap` gives it, typed from the contract's own TypeChain methods if it has them. */
export type Wrapped<Contract extends EthersContract> = string extends keyof Contract
  ? Contract
  : {
      [Key in keyof Contract]: IsBaseKey<Key> extends true
        ? Contract[Key]
        : WrappedMethod<Contract[Key], DeclaredFunction<Contract, Key>>;
    };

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
