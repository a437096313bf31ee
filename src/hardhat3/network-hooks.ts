import { prepareForTests } from "../runtime/networks/deployment";
import type { Host } from "../runtime/host";
import { registerMatchers } from "../runtime/matchers/register";
import { requirePresetKey } from "../runtime/networks/presets";
import { canSimulateMocks, isHardforkTooOld, mayBeDevelopmentChain } from "../runtime/networks/development-chains";
import { RequestHandler } from "../runtime/requests/request-handler";
import { createRuntime } from "../runtime/api/runtime";
import type { Connection, NetworkHooks, RpcRequest, RpcResponse } from "./api";
import { ChainInUse } from "./chain-in-use";
import { hostOf } from "./host";
import { respond } from "./json-rpc";
import { nameMockFrames } from "./mock-frames";
import { Sends } from "./sends";

// chai is one for the process, however many Hardhat environments there are.
const chainInUse = new ChainInUse();

export async function networkHooks(): Promise<NetworkHooks> {
  const served = new WeakMap<Connection, { host: Host; handler?: RequestHandler; sends: Sends }>();
  let framesNamed: Promise<void> | undefined;

  async function handlerFor(host: Host): Promise<RequestHandler | undefined> {
    const { network, provider } = host;
    if (!mayBeDevelopmentChain(network)) return undefined;
    if (canSimulateMocks(network)) await (framesNamed ??= nameMockFrames(provider));
    const handler = new RequestHandler(host);
    await handler.start(provider);
    return handler;
  }

  return {
    async newConnection(context, next) {
      const connection = await next(context);
      requirePresetKey(connection.networkName);
      const host = await hostOf(context, connection);
      served.set(connection, { host, handler: await handlerFor(host), sends: new Sends() });
      connection.cofhe = createRuntime(host);
      if (chainInUse.add(host) === "first") registerMatchers(host.root, (hint) => chainInUse.find(hint));
      // Hardhat's test runners set this. A project may have networks for other tests, so an old hardfork is no error.
      if (process.env.HH_TEST === "true" && !isHardforkTooOld(host.network)) await prepareForTests(host);
      return connection;
    },

    onRequest(context, connection, request, next) {
      const pass = (inner: RpcRequest): Promise<RpcResponse> => next(context, connection, inner);
      const state = served.get(connection);
      if (state === undefined) return pass(request);
      const { host, handler, sends } = state;
      chainInUse.note(host);
      if (handler === undefined || sends.isPartOfOne(request)) return pass(request);
      return sends.during(request, () => respond(request, pass, (chain) => handler.handle(request, chain)));
    },
  };
}
