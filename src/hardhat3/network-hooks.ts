import { prepareForTests } from "../runtime/networks/deployment";
import type { Host } from "../runtime/host";
import { registerMatchers } from "../runtime/matchers/register";
import { requirePresetKey } from "../runtime/networks/presets";
import { canSimulateMocks, isHardforkTooOld, mayBeDevelopmentChain } from "../runtime/networks/development-chains";
import { RequestHandler } from "../runtime/requests/request-handler";
import { createRuntime } from "../runtime/api/runtime";
import type { Connection, Context, NetworkHooks, RpcRequest, RpcResponse } from "./api";
import { ChainInUse } from "./chain-in-use";
import { hideMocksFromGasStats } from "./gas-stats";
import { hostOf } from "./host";
import { respond } from "./json-rpc";
import { nameMockFrames } from "./mock-frames";
import { QuickEstimates } from "./quick-estimates";
import { Sends } from "./sends";

// chai is one for the process, however many Hardhat environments there are.
const chainInUse = new ChainInUse();

/** From this verbosity on, Hardhat prints a trace of each call that succeeds. */
const PRINTS_TRACES = 4;

interface Served {
  host: Host;
  handler?: RequestHandler;
  estimates?: QuickEstimates;
  sends: Sends;
}

export async function networkHooks(): Promise<NetworkHooks> {
  const served = new WeakMap<Connection, Served>();
  let framesNamed: Promise<void> | undefined;

  async function handlerFor(context: Context, host: Host): Promise<RequestHandler | undefined> {
    const { network, provider } = host;
    if (!mayBeDevelopmentChain(network)) return undefined;
    if (canSimulateMocks(network)) {
      if (framesNamed === undefined) hideMocksFromGasStats(context);
      await (framesNamed ??= nameMockFrames(provider));
    }
    const handler = new RequestHandler(host);
    await handler.start(provider);
    return handler;
  }

  return {
    async newConnection(context, next) {
      const connection = await next(context);
      requirePresetKey(connection.networkName);
      const host = await hostOf(context, connection);
      const estimates = estimatesFor(context, connection, host);
      served.set(connection, { host, handler: await handlerFor(context, host), estimates, sends: new Sends() });
      connection.cofhe = createRuntime(host);
      if (chainInUse.add(host) === "first") registerMatchers(host.root, (hint) => chainInUse.find(hint));
      // Hardhat's test runners set this. A project may have networks for other tests, so an old hardfork is no error.
      if (process.env.HH_TEST === "true" && !isHardforkTooOld(host.network)) await prepareForTests(host);
      // Mocha loads the test files, which may deploy, before its run starts.
      if (process.env.HH_TEST === "true" && host.config.gasSummary)
        (await import("../runtime/tasks/gas-summary")).startGasSummary();
      return connection;
    },

    onRequest(context, connection, request, next) {
      const pass = (inner: RpcRequest): Promise<RpcResponse> => next(context, connection, inner);
      const state = served.get(connection);
      if (state === undefined) return pass(request);
      const { host, handler, estimates, sends } = state;
      chainInUse.note(host);
      if (handler === undefined) return pass(request);
      return sends.during(request, () =>
        respond(request, pass, (rest) => {
          const chain = estimates?.over(rest) ?? rest;
          return sends.isPartOfOne(request) ? chain.request(request) : handler.handle(request, chain);
        }),
      );
    },
  };
}

function estimatesFor(
  { globalOptions }: Context,
  { networkConfig }: Connection,
  host: Host,
): QuickEstimates | undefined {
  if (networkConfig.type === "http" || !canSimulateMocks(host.network)) return undefined;
  return (globalOptions.verbosity ?? 0) < PRINTS_TRACES ? new QuickEstimates(networkConfig.loggingEnabled) : undefined;
}
