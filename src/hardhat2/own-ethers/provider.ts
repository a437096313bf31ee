import { BrowserProvider, JsonRpcSigner, resolveAddress } from "ethers";
import type { JsonRpcApiProvider, Provider, Subscriber, Subscription, TransactionRequest } from "ethers";
import type { EthereumProvider } from "hardhat/types";
import { subscriberFor } from "./subscribers";

/** ethers over Hardhat's provider, with no cache, no batching and no rewording of errors. */
export class DirectProvider extends BrowserProvider {
  readonly #chain: EthereumProvider;

  constructor(chain: EthereumProvider) {
    super(chain, undefined, { cacheTimeout: -1, staticNetwork: true });
    this.#chain = chain;
  }

  /** Hardhat's errors carry a Solidity stack trace and the plugin's explanation, which ethers' own would hide. */
  override send(method: string, params: unknown[] | object = []): Promise<unknown> {
    return this.#chain.request({ method, params });
  }

  /** Any address will do, because the chain may be impersonating it. */
  override async getSigner(account: number | string = 0): Promise<JsonRpcSigner> {
    if (typeof account === "string") return new NodeSigner(this, account);
    const signers = await this.listAccounts();
    if (account in signers) return signers[account];
    throw new RangeError(`There is no account ${account}: the network has ${signers.length}.`);
  }

  override async listAccounts(): Promise<JsonRpcSigner[]> {
    return ((await this.send("eth_accounts")) as string[]).map((address) => new NodeSigner(this, address));
  }

  override _getSubscriber(subscription: Subscription): Subscriber {
    return subscriberFor(this, subscription) ?? super._getSubscriber(subscription);
  }
}

class NodeSigner extends JsonRpcSigner {
  override connect(provider: Provider | null): JsonRpcSigner {
    return new NodeSigner(provider as JsonRpcApiProvider, this.address);
  }

  /** ethers would estimate each limit. With none given, Hardhat takes the network's `gas` setting. */
  override async sendUncheckedTransaction(request: TransactionRequest): Promise<string> {
    const transaction = await this.populateCall(request);
    const to = transaction.to && (await resolveAddress(transaction.to));
    return this.provider.send("eth_sendTransaction", [this.provider.getRpcTransaction({ ...transaction, to })]);
  }
}
