import { type BaseContract, Interface, type Signer } from "ethers";
import { callMock } from "../mocks/calls";
import { decrypt } from "../mocks/reading/decrypter";
import { waitUntilMined } from "../mocks/blocks/mining";
import type { AccessAdviser } from "../mocks/reading/refusals";
import type { Provider, SendProvider } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import type { EncryptableItem } from "../protocol/encryptable";
import { FheTypes } from "../protocol/fhe-types";
import { type HandleLike, resolveHandle, toWord, typeOf } from "../protocol/handle";
import { requireOptions } from "../protocol/options";
import { type AddressLike, decodePlaintext, encodePlaintext, type Plaintext, readAddress } from "../protocol/plaintext";
import { signDecryptResult } from "../protocol/signatures";
import { show } from "../protocol/text";
import { type ContractAbi, requireInternalTypes } from "./abi/functions";
import { connect, type ClientConnection } from "./connection";
import { type Encrypted, isEncryptable, replaceEncryptables } from "./encryptable-tree";
import type { EthersContract } from "./ethers-types";
import { type CheckedItem, createBatch, createInputs, itemChecker } from "./inputs";
import { refuseAsSigner } from "./not-a-signer";
import type { Permit } from "./permits/permit";
import { AccountPermits, type Permits } from "./permits/permits";
import { defaultStorage, type PermitStorage } from "./permits/store";
import { noteUnmarked, watchPlainInputs, watchUnmarked } from "./plain-inputs";
import type { SignerLike, ViemContract, WrappedViem } from "./viem/types";
import { isViemContract, wrapViemContract } from "./viem/wrap-viem";
import { wrapContract } from "./wrap";
import type { AbiFinder, Account } from "./wrapped-call";
import type { Wrapped, WrappedByAbi } from "./wrapped-types";

export interface ClientOptions {
  /** Default: the signer's. */
  provider?: Provider | SendProvider;
  /** Default: `localStorage` in a browser, otherwise this client's memory. */
  storage?: PermitStorage;
  /** Gives `wrap` the ABI of a contract that comes without one. */
  findAbi?: AbiFinder;
  /** Names the place where a grant is missing, for a refusal's message. */
  advise?: AccessAdviser;
  /** The `ParamType` of the ethers that contracts are called through, if that is another copy than this package's. */
  parameterClass?: unknown;
}

export interface EncryptOptions {
  /** For the items that name no zone of their own. */
  securityZone?: number;
  /** Who will call the contract that verifies the inputs, if that is not this account. */
  sender?: AddressLike;
}

/** One handle for each item, and then their proof. */
export type EncryptedBatch<Items extends readonly unknown[]> = [
  ...{ -readonly [Index in keyof Items]: `0x${string}` },
  `0x${string}`,
];

export interface DecryptionForTx<Value extends Plaintext = Plaintext> {
  /** 32 bytes of hex, which ethers takes for a `bytes32` handle and a `uint256` one alike. */
  ctHash: `0x${string}`;
  decryptedValue: bigint;
  /** The same as `unseal` gives it, which is what ethers takes for a `bool` or an `address` parameter. */
  value: Value;
  signature: `0x${string}`;
}

/** Encrypts and decrypts for one account, on a chain with mocks. ethers takes it wherever it takes an address. */
export class CofheClient {
  readonly address: `0x${string}`;
  readonly permits: Permits;
  private readonly accountPermits: AccountPermits;

  constructor(
    private readonly connection: ClientConnection,
    private readonly options: ClientOptions,
  ) {
    this.address = connection.account as `0x${string}`;
    this.permits = this.accountPermits = new AccountPermits(connection, options.storage ?? defaultStorage());
    refuseAsSigner(
      this,
      "In place of contract.connect(client), write client.wrap(contract). Elsewhere, pass the signer that the client was made from.",
    );
  }

  /** hardhat-ethers takes a client for a factory's options. Without this member it would deploy from the first account. */
  private get signer(): Signer {
    return this.connection.signer;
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
    const account = senderOf(sender);

    const check = itemChecker(securityZone);
    const checked: CheckedItem[] = [];
    let wantsPermission = false;
    const copy = replaceEncryptables(items, {
      encryptable: (item, path) => (checked.push(check(item, path)), item),
      permission: () => ((wantsPermission = true), "permission"),
    });

    if (checked.length === 0 && !wantsPermission) {
      noteUnmarked(copy);
      watchPlainInputs(Interface);
    }
    const permission = wantsPermission ? await this.accountPermits.activePermission() : undefined;
    const inputs = await createInputs(this.connection, account, checked);
    return replaceEncryptables(copy, {
      encryptable: () => inputs.shift(),
      permission: () => permission,
    }) as Encrypted<Items>;
  }

  /**
   * The handles and the proof for a contract's `externalE…` parameters. They are valid only in this order, only for the
   * contract that verifies them, and only when `sender` calls it.
   *
   * @example
   * await token.transfer(bob, ...(await client.encryptFor(token, [Encryptable.uint64(5n)])));
   */
  async encryptFor<const Items extends readonly EncryptableItem[]>(
    contract: AddressLike,
    items: Items,
    options: EncryptOptions = {},
  ): Promise<EncryptedBatch<Items>> {
    const consumer = readAddress(contract);
    if (consumer === undefined || BigInt(consumer) === 0n) {
      throw new CofheError(
        "InvalidArguments",
        `encryptFor(contract, items) takes the contract that will verify the inputs first, and got ${show(contract)}.`,
      );
    }
    if (!Array.isArray(items) || items.length === 0) {
      throw new CofheError(
        "InvalidArguments",
        `the items are ${show(items)}, and must be a list of at least one, such as [Encryptable.uint32(5n)].`,
      );
    }
    requireOptions("encryptFor", options, ["securityZone", "sender"]);
    const check = itemChecker(options.securityZone);
    const checked = Array.from(items, (item: unknown, index) => check(requireExternal(item, index), `items[${index}]`));
    const parties = { sender: senderOf(options.sender ?? this.address), contract: consumer };
    return (await createBatch(this.connection, parties, checked)) as EncryptedBatch<Items>;
  }

  /** Reads a value that the on-chain ACL lets the permit's issuer read. With no permit, it signs one. */
  async unseal(input: HandleLike, options: { permit?: Permit } = {}): Promise<Plaintext> {
    requireOptions("unseal", options, ["permit"]);
    const handle = await resolveHandle(input);
    return decodePlaintext(typeOf(handle), await this.decryptWithPermit(handle, options.permit));
  }

  /**
   * A value with the signature that `FHE.publishDecryptResult` checks. A public handle needs no permit, and
   * with `permit: null` any other is refused, as it would be for a stranger.
   */
  async decryptForTx<Value extends Plaintext = Plaintext>(
    input: HandleLike,
    options: { permit?: Permit | null } = {},
  ): Promise<DecryptionForTx<Value>> {
    requireOptions("decryptForTx", options, ["permit"]);
    const { permit } = options;
    const handle = await resolveHandle(input);
    const { provider, chainId } = this.connection;
    const isPublic = async (): Promise<boolean> => (await callMock(provider, "ACL", "globalAllowed", handle))[0];
    const decryptedValue =
      permit === null || (permit === undefined && (await isPublic()))
        ? await decrypt(provider, handle, undefined, this.options.advise)
        : await this.decryptWithPermit(handle, permit);
    const signature = signDecryptResult(handle, decryptedValue, chainId).serialized as `0x${string}`;
    const value = decodePlaintext(typeOf(handle), decryptedValue) as Value;
    return { ctHash: toWord(handle), decryptedValue, value, signature };
  }

  /**
   * The contract, connected to this account, taking plain values for `externalE…` and `InE…` parameters and
   * unsealing what its views return. ethers drops the ABI's `internalType`, so outside Hardhat pass the compiler's ABI as well.
   *
   * @example
   * await alice.wrap(token).transfer(bob, 5n); // ethers
   * await alice.wrap(token).write.transfer([bob.address, 5n]); // viem
   */
  wrap<Contract extends EthersContract>(contract: Contract): Wrapped<Contract>;
  wrap<Contract extends EthersContract, const Abi extends ContractAbi>(
    contract: Contract,
    abi: Abi,
  ): WrappedByAbi<Contract, Abi>;
  wrap<Contract extends ViemContract>(contract: Contract): WrappedViem<Contract>;
  wrap<Contract extends ViemContract, const Abi extends ContractAbi>(
    contract: Contract,
    abi: Abi,
  ): WrappedViem<Contract, Abi>;
  wrap(contract: EthersContract | ViemContract, abi?: ContractAbi): unknown {
    if (abi !== undefined) requireInternalTypes(abi);
    const account: Account = {
      signer: this.signer,
      findAbi: abi ? async () => abi : this.options.findAbi,
      createInputs: (items) => createInputs(this.connection, this.address, items),
      createBatch: (consumer, items) =>
        createBatch(this.connection, { sender: this.address, contract: consumer }, items),
      permission: (wantsAcp) => this.accountPermits.activePermission(wantsAcp),
      settle: async (hash) => void (await waitUntilMined(this.connection.provider, hash)),
      unseal: (handle) => this.unseal(handle),
    };
    return isViemContract(contract)
      ? wrapViemContract(contract, account, abi)
      : wrapContract(contract as BaseContract, account);
  }

  private decryptWithPermit(handle: bigint, permit?: Permit): Promise<bigint> {
    return this.accountPermits.withPermission(permit, (permission) =>
      decrypt(this.connection.provider, handle, permission, this.options.advise),
    );
  }
}

function senderOf(sender: unknown): string {
  return decodePlaintext(FheTypes.Uint160, encodePlaintext(FheTypes.Uint160, sender, "sender")) as string;
}

function requireExternal(item: unknown, index: number): EncryptableItem {
  if (isEncryptable(item) && item.utype !== FheTypes.Uint256) return item;
  const fault = isEncryptable(item)
    ? "a euint256, which the networks no longer have"
    : `${show(item)}, and must be marked with its type, as in Encryptable.uint32(5n)`;
  throw new CofheError("InvalidValue", `items[${index}] is ${fault}.`);
}

export async function createClient(signer: SignerLike, options: ClientOptions = {}): Promise<CofheClient> {
  if (options.parameterClass) watchUnmarked(options.parameterClass);
  return new CofheClient(await connect(signer, options.provider), options);
}
