import { ProviderWrapper } from "hardhat/plugins";
import type { EIP1193Provider, RequestArguments } from "hardhat/types";
import { rpc } from "../mocks/rpc";
import type { Host } from "../runtime/host";
import { isHardforkTooOld } from "../runtime/networks";
import { RequestHandler } from "../runtime/requests/request-handler";
import { TraceRelease } from "./trace-release";

export class CofheProvider extends ProviderWrapper {
  private constructor(
    wrapped: EIP1193Provider,
    private readonly handler: RequestHandler,
    private readonly traces?: TraceRelease,
  ) {
    super(wrapped);
  }

  /** Hardhat starts a provider on its first request, so a task that needs no chain pays nothing for the mocks. */
  static async start(wrapped: EIP1193Provider, host: Host): Promise<CofheProvider> {
    const handler = new RequestHandler(host);
    if (host.network.url === undefined && !isHardforkTooOld(host.network)) {
      // Names the mocks' frames and errors in stack traces.
      const { BUILD_INFO } = await import("../generated/build-info");
      await rpc(handler.quiet(wrapped), "hardhat_addCompilationResult", ...BUILD_INFO);
    }
    await handler.start(wrapped);
    return new CofheProvider(wrapped, handler, host.network.url === undefined ? new TraceRelease() : undefined);
  }

  request(args: RequestArguments): Promise<unknown> {
    const handle = (): Promise<unknown> => this.handler.handle(args, this._wrappedProvider);
    return this.traces?.after(handle) ?? handle();
  }
}
