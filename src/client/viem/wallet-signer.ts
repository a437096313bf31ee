import {
  AbstractSigner,
  type BrowserProvider,
  getAddress,
  resolveAddress,
  type Signer,
  TypedDataEncoder,
} from "ethers";
import type { TransactionRequest, TransactionResponse, TypedDataDomain, TypedDataField } from "ethers";
import { ethersProviderOver } from "../../mocks/ethers-provider";
import type { Provider } from "../../mocks/rpc";
import { CofheError } from "../../protocol/cofhe-error";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { requireNoClient } from "../not-a-signer";
import type { SignerLike, ViemWallet } from "./types";

/** A viem wallet client as an ethers signer, so that all that takes the one takes the other. */
export class WalletSigner extends AbstractSigner<BrowserProvider> {
  constructor(
    readonly wallet: ViemWallet,
    /** As viem's actions take it: the client's own account, or an address of its node. */
    readonly account: { address: string } | string,
  ) {
    super(ethersProviderOver(providerOf(wallet)));
  }

  /** The wallet's transport, with errors as viem gives them. */
  get transport(): Provider {
    return providerOf(this.wallet);
  }

  async getAddress(): Promise<string> {
    return getAddress(typeof this.account === "string" ? this.account : this.account.address);
  }

  signTypedData(domain: TypedDataDomain, types: Record<string, TypedDataField[]>, message: object): Promise<string> {
    // viem leaves a chain id out of the domain's type unless it is a number.
    const chainId = domain.chainId == null ? {} : { chainId: Number(domain.chainId) };
    const primaryType = TypedDataEncoder.getPrimaryType(types);
    const args = { account: this.account, domain: { ...domain, ...chainId }, types, primaryType, message };
    return this.wallet.signTypedData(args as never);
  }

  override async sendTransaction(request: TransactionRequest): Promise<TransactionResponse> {
    const amount = (value: TransactionRequest["value"]): bigint | undefined =>
      value == null ? undefined : BigInt(value);
    const hash = await this.wallet.sendTransaction({
      account: this.account,
      chain: this.wallet.chain ?? null,
      to: request.to == null ? undefined : await resolveAddress(request.to),
      data: request.data ?? undefined,
      nonce: request.nonce ?? undefined,
      value: amount(request.value),
      gas: amount(request.gasLimit),
      gasPrice: amount(request.gasPrice),
      maxFeePerGas: amount(request.maxFeePerGas),
      maxPriorityFeePerGas: amount(request.maxPriorityFeePerGas),
    } as never);
    const response = await this.provider.getTransaction(hash);
    if (response !== null) return response;
    throw new CofheError(
      "TransactionNotFound",
      `the wallet sent ${hash}, and its node does not know that transaction.`,
    );
  }

  connect(): never {
    return unsupported("move to another provider");
  }

  async signTransaction(): Promise<string> {
    return unsupported("sign a transaction without sending it");
  }

  async signMessage(): Promise<string> {
    return unsupported("sign a message");
  }
}

/** The ethers signer itself, or one for a viem wallet client. */
export async function toSigner(given: SignerLike): Promise<Signer> {
  const has = (method: string): boolean => isObject(given) && typeof Reflect.get(given, method) === "function";
  if (has("signTypedData") && has("getAddress")) return given as Signer;
  requireNoClient(given);
  if (!has("signTypedData") || !has("request")) {
    const isViem = has("request") || has("signTypedData");
    const found = !isViem ? show(given) : has("request") ? "a client that cannot sign" : "an account with no client";
    throw new CofheError(
      "InvalidArguments",
      `this needs an ethers 6 signer or a viem wallet client, and got ${found}.`,
    );
  }
  const wallet = given as ViemWallet;
  const account = wallet.account ?? (await wallet.getAddresses())[0];
  if (account !== undefined) return new WalletSigner(wallet, account);
  throw new CofheError(
    "InvalidArguments",
    "the wallet client has no account. Give it one: createWalletClient({ account }).",
  );
}

function providerOf(wallet: ViemWallet): Provider {
  // viem takes a revert from Hardhat for a passing fault, and would wait a second to try it three more times.
  return { request: (args) => wallet.request(args as never, { retryCount: 0 } as never) };
}

function unsupported(what: string): never {
  throw new CofheError(
    "InvalidArguments",
    `a viem wallet client cannot ${what} through ethers. Use the wallet client itself.`,
  );
}
