// Shapes, so that the package needs no viem of its own and takes any release of the project's.
import type { ContractAbi } from "../abi/functions";
import type { Arguments, FunctionsOf, IsLoose, Returned } from "../abi/types";
import type { EthersSigner } from "../ethers-types";
import type { AsOverloads } from "../wrapped-types";

export interface ViemWallet {
  account?: { address: string } | undefined;
  chain?: unknown;
  request(args: never, options?: never): Promise<unknown>;
  getAddresses(): Promise<readonly string[]>;
  signTypedData(args: never): Promise<string>;
  sendTransaction(args: never): Promise<string>;
}

/** An ethers signer, or a viem wallet client. */
export type SignerLike = EthersSigner | ViemWallet;

/** What viem's `getContract` gives, and so hardhat-viem's `deployContract` and `getContractAt`. */
export interface ViemContract {
  address: string;
  abi: readonly unknown[];
}

export interface ViemCallOptions {
  value?: bigint;
  gas?: bigint;
  gasPrice?: bigint;
  maxFeePerGas?: bigint;
  maxPriorityFeePerGas?: bigint;
  nonce?: number;
  blockNumber?: bigint;
  blockTag?: "latest" | "earliest" | "pending" | "safe" | "finalized";
}

interface Results<Fn> {
  read: Returned<Fn, "viemOut">;
  write: `0x${string}`;
  estimateGas: bigint;
  simulate: { result: Returned<Fn, "encrypted">; request: object };
}

export type ViemAction = keyof Results<never>;

type Method<Fn, Action extends ViemAction> = Fn extends unknown
  ? Arguments<Fn, "viemIn"> extends readonly []
    ? (options?: ViemCallOptions) => Promise<Results<Fn>[Action]>
    : (args: Arguments<Fn, "viemIn">, options?: ViemCallOptions) => Promise<Results<Fn>[Action]>
  : never;

type FunctionsFor<Abi extends ContractAbi, Action> = Extract<
  FunctionsOf<Abi>,
  { stateMutability: Action extends "read" ? "view" | "pure" : "nonpayable" | "payable" }
>;

type LooseMethod<Action extends ViemAction> = (
  args?: readonly unknown[] | ViemCallOptions,
  options?: ViemCallOptions,
) => Promise<Action extends "write" | "estimateGas" ? Results<never>[Action] : unknown>;

type Methods<Abi, Action extends ViemAction> = Abi extends ContractAbi
  ? IsLoose<Abi> extends true
    ? Record<string, LooseMethod<Action>>
    : {
        [Name in FunctionsFor<Abi, Action>["name"]]: AsOverloads<
          Method<Extract<FunctionsFor<Abi, Action>, { name: Name }>, Action>
        >;
      }
  : Record<string, LooseMethod<Action>>;

/** A viem contract as `wrap` gives it, typed from its ABI. */
export type WrappedViem<Contract extends ViemContract, Abi = Contract["abi"]> = {
  [Key in keyof Contract]: Key extends ViemAction ? Methods<Abi, Key> : Contract[Key];
};
