// ethers declares its classes twice, for CommonJS and for ES modules, and neither kind is assignable to the other.
// These shapes take both.
import type { BaseContract, Signer } from "ethers";

export type EthersSigner = Pick<Signer, "getAddress" | "signTypedData"> & {
  provider: object | null;
  sendTransaction(transaction: never): Promise<{ hash: string }>;
};

export interface EthersContract {
  target: unknown;
  getFunction(key: string): unknown;
  deploymentTransaction(): unknown;
}

/** Whether the key is of `BaseContract` itself, and not a function of the contract. */
export type IsBaseKey<Key> = Key extends keyof BaseContract | symbol ? true : false;

/** The contract's own kind of `BaseContract`. */
export type BaseOf<Contract> = { [Key in keyof Contract as IsBaseKey<Key> extends true ? Key : never]: Contract[Key] };

/** The contract's own kind of `ContractTransactionResponse`. */
export type ResponseOf<Contract extends EthersContract> = NonNullable<ReturnType<Contract["deploymentTransaction"]>>;
