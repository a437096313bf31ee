import { ProviderWrapper } from "hardhat/plugins";
import type { EIP1193Provider, HardhatConfig, NetworkConfig, RequestArguments } from "hardhat/types";
import { installMocks } from "../../mocks/install";
import { type Provider, revertDataOf, rpc } from "../../mocks/rpc";
import { hasMocks } from "../../mocks/settings";
import { skipsAutomaticInstall } from "../deployment";
import { hardforkAdvice, isHardforkTooOld } from "../networks";
import { isForCofhejsVerifier, sendToVerifier } from "./cofhejs-verifier";
import { withoutNodeOutput } from "./node-output";

const EXECUTING_METHODS = new Set(["eth_call", "eth_estimateGas", "eth_sendTransaction", "eth_sendRawTransaction"]);

/** Keeps the mocks on a development chain, and explains their reverts. */
export class CofheProvider extends ProviderWrapper {
  private resetting?: Promise<unknown>;
  private userRequests = 0;

  /** For the plugin's own requests, which the node should not log or print the console output of. */
  private readonly quiet: Provider = {
    request: (args) =>
      withoutNodeOutput(
        () => this._wrappedProvider.request(args),
        () => this.userRequests === 0,
      ),
  };

  private constructor(
    wrapped: EIP1193Provider,
    private readonly config: HardhatConfig,
    private readonly network: NetworkConfig,
  ) {
    super(wrapped);
  }

  /** Hardhat starts a provider on its first request, so a task that needs no chain pays nothing for the mocks. */
  static async start(wrapped: EIP1193Provider, config: HardhatConfig, network: NetworkConfig): Promise<CofheProvider> {
    const provider = new CofheProvider(wrapped, config, network);
    if (!("url" in network) && !isHardforkTooOld(network)) await provider.nameMockFrames();
    if (provider.installsByItself()) await installMocks(provider.quiet, config.cofhe);
    return provider;
  }

  async request(args: RequestArguments): Promise<unknown> {
    while (this.resetting !== undefined) await this.resetting;
    if (args.method === "hardhat_reset" || args.method === "anvil_reset") return this.reset(args);
    try {
      return await this.forward(args);
    } catch (error) {
      if (EXECUTING_METHODS.has(args.method)) await this.explain(args, error);
      throw error;
    }
  }

  private async forward(args: RequestArguments): Promise<unknown> {
    this.userRequests++;
    try {
      const redirects = EXECUTING_METHODS.has(args.method) && isForCofhejsVerifier(args);
      return await (redirects ? sendToVerifier(this._wrappedProvider, args) : this._wrappedProvider.request(args));
    } finally {
      this.userRequests--;
    }
  }

  /** Other requests wait meanwhile, so that none finds the chain without its mocks. */
  private reset(args: RequestArguments): Promise<unknown> {
    const reset = (async () => {
      const wantsMocks = this.installsByItself() || (await hasMocks(this.quiet));
      const result = await this._wrappedProvider.request(args);
      // A node with the plugin has put them back itself.
      const isServed = "url" in this.network && (await hasMocks(this.quiet));
      if (wantsMocks && !isServed) await installMocks(this.quiet, this.config.cofhe);
      return result;
    })().finally(() => (this.resetting = undefined));
    this.resetting = reset.catch(() => undefined);
    return reset;
  }

  private installsByItself(): boolean {
    return !("url" in this.network) && !isHardforkTooOld(this.network) && !skipsAutomaticInstall();
  }

  private async nameMockFrames(): Promise<void> {
    const { BUILD_INFO } = await import("../../generated/build-info");
    await rpc(this.quiet, "hardhat_addCompilationResult", ...BUILD_INFO);
  }

  private async explain(args: RequestArguments, error: unknown): Promise<void> {
    if (isHardforkTooOld(this.network)) {
      // How a call to the absent task manager fails.
      if (error instanceof Error && /non-contract account|unexpected amount of data/.test(error.message)) {
        error.message += `\nIf this contract uses FHE.sol: ${hardforkAdvice(this.network)}`;
      }
      return;
    }
    if ((revertDataOf(error)?.length ?? 0) < 10) return;
    const { explainRevert } = await import("../../errors/explain-revert");
    const { contractNames } = await import("../artifact-index");
    const request = { method: args.method, params: this._getParams<unknown[]>(args) };
    await explainRevert(this.quiet, contractNames(this.config, this.quiet), request, error);
  }
}
