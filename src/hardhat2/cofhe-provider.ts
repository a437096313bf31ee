import { ProviderWrapper } from "hardhat/plugins";
import type { EIP1193Provider, RequestArguments } from "hardhat/types";
import { rpc } from "../mocks/rpc";
import type { Host } from "../runtime/host";
import { canSimulateMocks } from "../runtime/networks/development-chains";
import { EXECUTING_METHODS } from "../runtime/requests/request";
import { RequestHandler } from "../runtime/requests/request-handler";
import { TraceRelease } from "./trace-release";

export class CofheProvider extends ProviderWrapper {
  private readonly traces = new TraceRelease();
  private framesNamed?: Promise<void>;

  private constructor(
    wrapped: EIP1193Provider,
    private readonly handler: RequestHandler,
    private readonly simulatesMocks: boolean,
  ) {
    super(wrapped);
  }

  /** Hardhat starts a provider on its first request, so a task that needs no chain pays nothing for the mocks. */
  static async start(wrapped: EIP1193Provider, host: Host): Promise<CofheProvider> {
    const handler = new RequestHandler(host);
    await handler.start(wrapped);
    return new CofheProvider(wrapped, handler, canSimulateMocks(host.network));
  }

  async request(args: RequestArguments): Promise<unknown> {
    const handle = (): Promise<unknown> => this.handler.handle(args, this._wrappedProvider);
    if (!this.simulatesMocks) return handle();
    if (EXECUTING_METHODS.has(args.method)) this.framesNamed ??= this.nameMockFrames();
    // Later requests wait too, so that none overtakes the first transaction.
    await this.framesNamed;
    return this.traces.after(handle);
  }

  /** For stack traces, so it can wait until code first runs. */
  private async nameMockFrames(): Promise<void> {
    const { BUILD_INFO } = await import("../generated/build-info");
    await rpc(this.handler.quiet(this._wrappedProvider), "hardhat_addCompilationResult", ...BUILD_INFO);
  }
}
