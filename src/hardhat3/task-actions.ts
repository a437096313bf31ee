import type { Provider } from "../mocks/rpc";
import { LOCALCOFHE_CHAIN_ID } from "../protocol/addresses";
import { quote } from "../protocol/text";
import {
  announceMocks,
  deployMocks,
  type DeployMocksArgs,
  skipsAutomaticInstall,
  warnOfRetiredContracts,
} from "../runtime/networks/deployment";
import type { Host } from "../runtime/host";
import type { DashboardFlags } from "../runtime/tasks/dashboard";
import type { LocalOptions } from "../runtime/tasks/local-cofhe";
import { isHardforkTooOld, mocksProvider, requireHardfork } from "../runtime/networks/development-chains";
import { pluginError, reportingErrors } from "../runtime/plugin-error";
import * as actions from "../runtime/tasks/actions";
import { TASK_COFHE_EXPLAIN, TASK_COFHE_TRACE } from "../runtime/tasks/names";
import type { CheckArguments } from "../runtime/tasks/check";
import type { TaskAction, Connection, Context, Hre } from "./api";
import { describe, hostOf } from "./host";
import { respond } from "./json-rpc";

export const deploy: TaskAction<DeployMocksArgs> = async (args, hre) => deployMocks(await connect(hre), args);

export const logOps: TaskAction<{ enable: boolean; value?: string }> = async ({ enable, value = "" }, hre) => {
  const word = value.trim().toLowerCase();
  if (word !== "" && !(enable && /^(true|false)$/.test(word)))
    throw pluginError(`cofhe:set-log-ops got ${quote(value)}. It takes --enable, --enable true or --enable false.`);
  const host = await connect(hre);
  await actions.setLogOps(host, enable && word !== "false");
  actions.warnIfFleeting(host, "task:cofhe-mocks:setlogops", "cofhe:set-log-ops");
};

export const faucet: TaskAction<{ address?: string }> = async ({ address }, hre) => {
  const host = await connect(hre);
  await actions.useFaucet(host, address);
  actions.warnIfFleeting(host, "task:cofhe:usefaucet", "cofhe:faucet");
};

export const trace: TaskAction<{ hash: string; json: boolean }> = async (args, hre) =>
  actions.printTrace(hre.config.paths, await runningNode(hre, TASK_COFHE_TRACE), args);

export const explain: TaskAction<{ handle: string; depth?: string; json: boolean }> = async (args, hre) => {
  const depth = wholeNumber("--depth", args.depth);
  await actions.printAncestry(hre.config.paths, await runningNode(hre, TASK_COFHE_EXPLAIN), { ...args, depth });
};

export const check: TaskAction<CheckArguments> = async (args, hre) => {
  const { checkProject, followNodeTests, withCheckHooks } = await import("../runtime/tasks/check");
  const { config, globalOptions } = hre;
  const name = globalOptions.network ?? "default";
  const network = config.networks[name];
  if (network === undefined) throw pluginError(`There is no network ${quote(name)} in the config.`);
  await checkProject({ ...config.paths, network: await describe(name, network) }, args, {
    isTest: (file) =>
      /\.([cm]?[jt]s|t\.sol)$/i.test(file) || (file.endsWith(".sol") && file.startsWith(config.paths.tests.solidity)),
    testFolders: [config.paths.tests.mocha ?? [], config.paths.tests.nodejs ?? []].flat(),
    testStyle: config.test.mocha && config.plugins.some(({ id }) => id === "hardhat-ethers") ? "hardhat3" : undefined,
    compile: () => hre.tasks.getTask("build").run({ quiet: true }),
    async test(testFiles) {
      if (config.test.mocha !== undefined) config.test.mocha = withCheckHooks(config.test.mocha);
      const stopFollowing = followNodeTests();
      const result = await hre.tasks
        .getTask("test")
        .run({ testFiles, grep: args.grep, noCompile: true })
        .finally(stopFollowing);
      // Earlier releases give no result, and set the exit code.
      return (result as { success?: boolean } | undefined)?.success !== false && !process.exitCode;
    },
  });
};

type NodeFlags = Omit<DashboardFlags, "dashboardPort"> & { dashboardPort?: string };

export const node: TaskAction<NodeFlags> = async (args, hre, runSuper) => {
  const dashboardPort = wholeNumber("--dashboard-port", args.dashboardPort);
  const pages = args.dashboard || dashboardPort !== undefined ? await import("../runtime/tasks/dashboard") : undefined;
  const dashboard = await pages?.openDashboard(hre.config.paths, { ...args, dashboardPort });
  onNextConnection(hre, async (host) => {
    if (!skipsAutomaticInstall() && !isHardforkTooOld(host.network)) announceMocks(host);
    warnOfRetiredContracts(host);
    await pages?.attachDashboard(dashboard!, host.provider);
  });
  return runSuper(args);
};

type LocalFlags = Omit<LocalOptions, "gatewayPort"> & NodeFlags & { gatewayPort?: string };

export const local: TaskAction<LocalFlags> = async (args, hre) => {
  const name = hre.globalOptions.network ?? "node";
  const config = hre.config.networks[name];
  if (config?.type !== "edr-simulated") throw actions.ownChainError();
  requireHardfork(await describe(name, config));
  const { LocalCofhe } = await import("../runtime/tasks/local-cofhe");
  const cofhe = new LocalCofhe(hre.config.cofhe, {
    ...args,
    gatewayPort: wholeNumber("--gateway-port", args.gatewayPort),
  });
  await cofhe.prepare();

  onNextConnection(hre, async ({ provider }, connection) => {
    await cofhe.attach(provider, hre.userConfig.networks?.[name]?.loggingEnabled);
    let isStarting = true;
    hre.hooks.registerHandlers("network", {
      onRequest: (context, to, request, next) => {
        if (to !== connection) return next(context, to, request);
        return respond(
          request,
          (inner) => next(context, to, inner),
          async (chain) => {
            if (!isStarting || request.method !== "hardhat_setLoggingEnabled") return cofhe.answer(request, chain);
            // The node task turns the log on as it starts, after the gateway has set it as the config says.
            isStarting = false;
            return true;
          },
        );
      },
    });
  });
  // The SDK skips its cryptography on Hardhat's own chain id.
  const { hostname, port, dashboard, dashboardPort } = args;
  await hre.tasks.getTask("node").run({ hostname, port, dashboard, dashboardPort, chainId: LOCALCOFHE_CHAIN_ID });
};

async function connect(hre: Hre, network?: string): Promise<Host> {
  return hostOf(hre, await hre.network.getOrCreate(network));
}

/** A command's own in-process chain is empty, so with no --network it looks at `localhost`. */
async function runningNode(hre: Hre, task: string): Promise<Provider> {
  const isUnnamed = hre.globalOptions.network === undefined && process.argv.includes(task);
  const isSimulated = hre.config.networks.default?.type === "edr-simulated";
  const host = await connect(hre, isUnnamed && isSimulated ? "localhost" : undefined);
  return reportingErrors(async () => mocksProvider(host));
}

/** The node task makes its own connection, and listens only after this has run. */
function onNextConnection(hre: Hre, run: (host: Host, connection: Connection) => Promise<void>): void {
  const handlers = {
    async newConnection(context: Context, next: (context: Context) => Promise<Connection>) {
      hre.hooks.unregisterHandlers("network", handlers);
      const connection = await next(context);
      await run(await hostOf(context, connection), connection);
      return connection;
    },
  };
  hre.hooks.registerHandlers("network", handlers);
}

/** Hardhat 3 has no type for a number that may be left out, so such an option comes as text. */
function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^-?\d+$/.test(text)) throw pluginError(`${flag} is ${quote(text)}, and takes a whole number.`);
  return Number(text);
}
