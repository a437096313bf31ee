import type { BaseContract, Signer } from "ethers";
import { decrypt } from "../mocks/decrypter";
import type { Provider, SendProvider } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import type { EncryptedInput } from "../protocol/encryptable";
import { FheTypes } from "../protocol/fhe-types";
import { type HandleLike, resolveHandle, toWord, typeOf } from "../protocol/handle";
import { requireOptions } from "../protocol/options";
import { type AddressLike, decodePlaintext, encodePlaintext, type Plaintext } from "../protocol/plaintext";
import { signDecryptResult } from "../protocol/signatures";
import { type ContractAbi, requireInternalTypes } from "./abi/functions";
import { connect, type Connection } from "./connection";
import { type Encrypted, replaceEncryptables } from "./encryptable-tree";
import { type CheckedItem, createInputs, itemChecker } from "./inputs";
import type { Permit } from "./permits/permit";
import { AccountPermits, type Permits } from "./permits/permits";
import { defaultStorage, type PermitStorage } from "./permits/store";
import { type AbiFinder, wrapContract } from "./wrap";
import type { Wrapped, WrappedByAbi } from "./wrapped-types";

export interface ClientOptions {
  /** Default: the signer's. */
  provider?: Provider | SendProvider;
  /** Default: `localStorage` in a browser, otherwise this client's memory. */
  storage?: PermitStorage;
  /** Gives `wrap` the ABI of a contract that comes without one. */
  findAbi?: AbiFinder;
}

export interface EncryptOptions {
  /** For the items that name no zone of their own. */
  securityZone?: number;
  /** Who will call the contract that verifies the inputs, if that is not this account. */
  sender?: AddressLike;
}

export interface DecryptionForTx {
  /** 32 bytes of hex, which ethers takes for a `bytes32` handle and a `uint256` one alike. */
  ctHash: `0x${string}`;
  decryptedValue: bigint;
  signature: `0x${string}`;
}

/** Encrypts and decrypts for one account, on a chain with mocks. ethers takes it wherever it takes an address. */
export class CofheClient {
  readonly address: string;
  readonly permits: Permits;
  private readonly accountPermits: AccountPermits;

  constructor(
    private readonly connection: Connection,
    private readonly options: ClientOptions,
  ) {
    this.address = connection.account;
    this.permits = this.accountPermits = new AccountPermits(connection, options.storage ?? defaultStorage());
  }

  async getAddress(): Promise<string> {
    return this.address;
  }

  /**
   * Gives `items` back in the same shape, with each `Encryptable` as its input struct and the string
   * `"permission"` as the active permit.
   *
   * @example
   * const [order] = await client.encrypt([{ amount: Encryptable.uint64(5n), note: "rent" }]);
   */
  async encrypt<const Items>(items: Items, options: EncryptOptions | number = {}): Promise<Encrypted<Items>> {
    if (typeof options !== "number") requireOptions("encrypt", options, ["securityZone", "sender"]);
    // cofhejs takes the zone itself in this place.
    const { securityZone, sender = this.address } = typeof options === "number" ? { securityZone: options } : options;
    const account = decodePlaintext(FheTypes.Uint160, encodePlaintext(FheTypes.Uint160, sender, "sender")) as string;

    const check = itemChecker(securityZone);
    const checked: CheckedItem[] = [];
    let wantsPermission = false;
    const copy = replaceEncryptables(items, {
      encryptable: (item, path) => (checked.push(check(item, path)), item),
      permission: () => ((wantsPermission = true), "permission"),
    });

    const permission = wantsPermission ? await this.accountPermits.activePermission() : undefined;
    const inputs = await this.createInputs(checked, account);
    return replaceEncryptables(copy, {
      encryptable: () => inputs.shift(),
      permission: () => permission,
    }) as Encrypted<Items>;
  }

  /** Reads a value that the on-chain ACL lets the permit's issuer read. With no permit, it signs one. */
  async unseal(input: HandleLike, options: { permit?: Permit } = {}): Promise<Plaintext> {
    requireOptions("unseal", options, ["permit"]);
    const handle = await resolveHandle(input);
    return decodePlaintext(typeOf(handle), await this.decryptWithPermit(handle, options.permit));
  }

  /** A value with the signature that `FHE.publishDecryptResult` checks. A public handle needs no permit. */
  async decryptForTx(input: HandleLike, options: { permit?: Permit } = {}): Promise<DecryptionForTx> {
    requireOptions("decryptForTx", options, ["permit"]);
    const { permit } = options;
    const handle = await resolveHandle(input);
    const { provider, chainId } = this.connection;
    const decryptedValue = permit
      ? await this.decryptWithPermit(handle, permit)
      : await decrypt(provider, handle).catch((error: unknown) => {
          if (error instanceof CofheError && error.code === "NotAllowed") return this.decryptWithPermit(handle);
          throw error;
        });
    const signature = signDecryptResult(handle, decryptedValue, chainId).serialized as `0x${string}`;
    return { ctHash: toWord(handle), decryptedValue, signature };
  }

  /**
   * The contract, connected to this account, taking plain values for `InE…` parameters and unsealing what its
   * views return. ethers drops the ABI's `internalType`, so outside Hardhat pass the compiler's ABI as well.
   *
   * @example
   * await alice.wrap(token).transfer(bob, 5n);
   */
  wrap<Contract extends BaseContract>(contract: Contract): Wrapped<Contract>;
  wrap<Contract extends BaseContract, const Abi extends ContractAbi>(
    contract: Contract,
    abi: Abi,
  ): WrappedByAbi<Contract, Abi>;
  wrap(contract: BaseContract, abi?: ContractAbi): unknown {
    if (abi !== undefined) requireInternalTypes(abi);
    return wrapContract(contract, {
      signer: this.connection.signer,
      findAbi: abi ? async () => abi : this.options.findAbi,
      createInputs: (items) => this.createInputs(items, this.address),
      permission: () => this.accountPermits.activePermission(),
      unseal: (handle) => this.unseal(handle),
    });
  }

  private createInputs(items: CheckedItem[], sender: string): Promise<EncryptedInput[]> {
    return createInputs(this.connection.provider, this.connection.chainId, sender, items);
  }

  private decryptWithPermit(handle: bigint, permit?: Permit): Promise<bigint> {
    return this.accountPermits.withPermission(permit, (permission) =>
      decrypt(this.connection.provider, handle, permission),
    );
  }
}

export async function createClient(signer: Signer, options: ClientOptions = {}): Promise<CofheClient> {
  return new CofheClient(await connect(signer, options.provider), options);
}
