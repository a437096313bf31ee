import path from "node:path";
import { MOCKS } from "../../mocks/names";
import { rpc } from "../../mocks/rpc";
import { MULTICALL3_ADDRESS } from "../../protocol/addresses";
import { messageOf, printable } from "../../protocol/text";
import { type CofheConfig, resolveConfig } from "../config";
import type { Host } from "../host";
import {
  hardforkAdvice,
  hasDevelopmentChainId,
  isDevelopmentChain,
  mayBeDevelopmentChain,
  requireHardfork,
} from "./development-chains";
import { pluginError } from "../plugin-error";
import { retiredContractsVersion } from "../project/packages";

export interface DeployMocksArgs {
  /** Print nothing. */
  silent?: boolean;
  gasWarning?: boolean;
  mocksDeployVerbosity?: CofheConfig["mocksDeployVerbosity"];
  /** Accepted for the plugins that this one replaces, and ignored. */
  deployTestBed?: boolean;
}

// PUSH0 TLOAD, as the code of a contract being created.
const TRANSIENT_STORAGE_PROBE = "0x5f5c";

// HH108 on Hardhat 2, and HHE703 on 3.
const NO_NODE_ANSWERS = [108, 703];

const warned = new WeakSet<CofheConfig>();
const announced = new WeakSet<CofheConfig>();

export function skipsAutomaticInstall(): boolean {
  return !/^(|0|false|no|off)$/i.test(process.env.COFHE_SKIP_MOCKS_DEPLOY?.trim() ?? "");
}

/** Installs the mocks if the network is a development chain that lacks them. It keeps their state if it has them. */
export async function deployMocks(host: Host, options: DeployMocksArgs = {}): Promise<void> {
  const { silent, gasWarning, mocksDeployVerbosity } = options;
  const config = resolveConfig({ gasWarning, mocksDeployVerbosity }, host.config);
  const { provider, network } = host;
  const say = (line: string): void => {
    if (!silent && config.mocksDeployVerbosity !== "" && firstTime(host)) console.log(line);
  };

  requireHardfork(network);
  if (!(await isDevelopmentChain(host)))
    return say(`CoFHE mocks skipped: "${network.name}" is not a development chain.`);
  if (network.url !== undefined) {
    await rpc(provider, "eth_call", { data: TRANSIENT_STORAGE_PROBE }, "pending").catch((error: unknown) => {
      throw pluginError(hardforkAdvice(network), error);
    });
  }
  const { ensureMocks } = await import("../../mocks/install/install");
  const taskManager = await ensureMocks(provider, config, network.url !== undefined);
  if (taskManager === "theirs") return say("CoFHE mocks skipped: other code stands at the task manager's address.");
  if (!silent) announceMocks(host, config);
}

/** For the start of the tests: says what they run on, and installs the mocks on a development node that lacks them. */
export async function prepareForTests(host: Host): Promise<void> {
  const { network } = host;
  if (skipsAutomaticInstall()) return warnOfRetiredContracts(host);
  if (network.url === undefined) {
    // The chain gets its mocks when it starts. Starting it here, before compiling, would cost stack traces.
    requireHardfork(network);
    announceMocks(host);
  } else if (mayBeDevelopmentChain(network) && (network.chainId === undefined || hasDevelopmentChainId(network))) {
    await deployMocks(host).catch((error: { number?: number }) => {
      // Tests that need the node will say so, and the others should run.
      if (!NO_NODE_ANSWERS.includes(error.number!)) throw error;
      console.warn(`CoFHE mocks skipped: ${messageOf(error)}`);
    });
  }
  warnOfRetiredContracts(host);
}

/** Prints once a process, however many fixtures ask for the mocks. */
export function announceMocks(host: Host, config = host.config): void {
  if (!firstTime(host)) return;
  if (config.mocksDeployVerbosity !== "") console.log(`CoFHE mocks are on the "${host.network.name}" network.`);
  if (config.mocksDeployVerbosity === "vv") {
    for (const [name, address] of [...MOCKS, ["Multicall3", MULTICALL3_ADDRESS]])
      console.log(`  ${name.padEnd(22)}${address}`);
  }
  if (config.gasWarning) {
    console.log(
      "Gas on the CoFHE mocks is tuned to the network's and tends to read a little high, and higher with logs on.",
    );
  }
}

/** For the start of `test` and `node`, on any network: what passes here with such contracts fails on a live one. */
export function warnOfRetiredContracts({ root, config }: Host): void {
  if (warned.has(config)) return;
  warned.add(config);
  const version = config.mocksDeployVerbosity === "" ? undefined : retiredContractsVersion(root);
  if (version === undefined) return;
  const page = path.relative(process.cwd(), path.join(__dirname, "../../../docs/versions.md"));
  console.log(
    `cofhe-contracts ${printable(version)} is older than 0.2, so its inputs no longer work on the live networks. See ${page}`,
  );
}

function firstTime({ config }: Host): boolean {
  return !announced.has(config) && Boolean(announced.add(config));
}
