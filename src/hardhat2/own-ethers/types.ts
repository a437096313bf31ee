import type * as ethers from "ethers";
import type { Artifact } from "hardhat/types";
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- the project may not have this package
/** @ts-ignore */
import type { HardhatEthersHelpers } from "@nomicfoundation/hardhat-ethers/types";

export interface FactoryOptions {
  signer?: ethers.Signer;
  /** By name, or by `source:name` where two have one name. */
  libraries?: Record<string, string | ethers.Addressable>;
}

export type SignerOrOptions = ethers.Signer | (FactoryOptions & ethers.Overrides);
export type Abi = ReadonlyArray<string | ethers.JsonFragment | ethers.Fragment>;

type Address = string | ethers.Addressable;
type Factory = ethers.ContractFactory<unknown[], ethers.Contract>;

/** What `hre.ethers` has beside ethers itself, in a Hardhat 2 project without hardhat-ethers. */
export interface OwnEthers {
  provider: ethers.JsonRpcApiProvider;
  getSigners(): Promise<ethers.JsonRpcSigner[]>;
  getSigner(address: string): Promise<ethers.JsonRpcSigner>;
  getImpersonatedSigner(address: string): Promise<ethers.JsonRpcSigner>;
  getContractFactory(name: string, options?: ethers.Signer | FactoryOptions): Promise<Factory>;
  getContractFactory(abi: Abi, bytecode: ethers.BytesLike, signer?: ethers.Signer): Promise<Factory>;
  getContractFactoryFromArtifact(artifact: Artifact, options?: ethers.Signer | FactoryOptions): Promise<Factory>;
  getContractAt(nameOrAbi: string | Abi, address: Address, signer?: ethers.Signer): Promise<ethers.Contract>;
  getContractAtFromArtifact(artifact: Artifact, address: Address, signer?: ethers.Signer): Promise<ethers.Contract>;
  deployContract(name: string, options?: SignerOrOptions): Promise<ethers.Contract>;
  deployContract(name: string, args: unknown[], options?: SignerOrOptions): Promise<ethers.Contract>;
}

/** An import that finds no package gives `any`. Where the package is there, it declares `hre.ethers` itself. */
type IsAbsent = 0 extends 1 & HardhatEthersHelpers ? true : false;
type WhenAbsent<Members> = [IsAbsent] extends [true] ? Members : object;

declare module "hardhat/types/runtime" {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges with Hardhat's own
  interface HardhatRuntimeEnvironment extends WhenAbsent<{ ethers: typeof ethers & OwnEthers }> {}
}
