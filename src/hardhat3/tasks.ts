import { LOCALCOFHE_PORT } from "../runtime/networks/presets";
import * as names from "../runtime/tasks/names";
import { type HardhatModules, lazily, type TaskBuilder } from "./api";

type Actions = typeof import("./task-actions");

const action = (name: keyof Actions) => lazily(async () => (await import("./task-actions"))[name]);

const TEXT = { type: "STRING_WITHOUT_DEFAULT", defaultValue: undefined } as const;
const SWITCH = { type: "BOOLEAN", defaultValue: false } as const;
const JSON_FLAG = { name: "json", description: "Print JSON" };

export function defineTasks({ task, overrideTask }: HardhatModules): object[] {
  const faucet = (name: string): TaskBuilder =>
    task(name, "Send 10 ETH to an account on a local chain")
      .addOption({ name: "address", description: "The account to fund", ...TEXT })
      .setAction(action("faucet"));
  const logOps = (name: string): TaskBuilder =>
    task(name, "Turn the CoFHE mocks' operation logs on or off").setAction(action("logOps"));
  const withDashboardFlags = (builder: TaskBuilder): TaskBuilder =>
    builder
      .addFlag({
        name: "dashboard",
        description: "Serve a page with the chain's encrypted values, transactions and reads",
      })
      .addOption({
        name: "dashboardPort",
        description: "That page's port, if not the first free one from 8555",
        ...TEXT,
      });

  return [
    withDashboardFlags(overrideTask("node")).setAction(action("node")),

    task(names.TASK_COFHE_MOCKS_DEPLOY, "Install the CoFHE mocks on a development chain that lacks them")
      .addOption({ name: "silent", description: "Print nothing", ...SWITCH })
      .addOption({ name: "deployTestBed", description: "Accepted and ignored", ...SWITCH })
      .setAction(action("deploy")),
    logOps(names.TASK_COFHE_MOCKS_SET_LOG_OPS).addOption({ name: "enable", description: "true or false", ...SWITCH }),
    faucet(names.TASK_COFHE_USE_FAUCET),

    // The names in @cofhe/hardhat-3-plugin.
    logOps("cofhe:set-log-ops")
      .addFlag({ name: "enable", description: "Turn them on. Without it they go off" })
      // A flag takes no value, so the one in `--enable true` arrives as an argument.
      .addPositionalArgument({ name: "value", description: "true or false, after --enable", defaultValue: "" }),
    faucet("cofhe:faucet"),

    task(names.TASK_COFHE_CHECK, "Run the tests, and report the FHE bugs that they pass over")
      .addVariadicArgument({
        name: "testFiles",
        description: "The files or folders to test, if not all",
        defaultValue: [],
      })
      .addOption({
        name: "grep",
        description: "Run only the tests that match this text or regular expression",
        ...TEXT,
      })
      .addOption({ name: "out", description: "The report's folder, if not cofhe-report", ...TEXT })
      .addOption({
        name: "failOn",
        description: "The least severity that fails the run: high, medium or review, if not low",
        ...TEXT,
      })
      .addOption({ name: "baseline", description: "Fail only for findings that this file does not have", ...TEXT })
      .addFlag({ name: "updateBaseline", description: "Write this run's findings to the file of --baseline" })
      .addFlag({ name: "strict", description: "Fail too if a transaction was not checked, or if none was" })
      .addOption({
        name: "expectAccess",
        description: "Fail if who may read what differs from this copy of access.txt",
        ...TEXT,
      })
      .addFlag({ name: "explore", description: "Also try other inputs, handles and decryptions than the tests' own" })
      .addOption({ name: "exploreSeconds", description: "The most time that --explore may add, if not 60", ...TEXT })
      .addOption({ name: "seed", description: "The seed of --explore's random calls, if not 1", ...TEXT })
      .addOption({
        name: "calls",
        description: "The random calls that --explore makes for each function, if not 40",
        ...TEXT,
      })
      .addOption({
        name: "workers",
        description: "The threads that make --explore's calls, if not one for each core",
        ...TEXT,
      })
      .setAction(action("check")),

    task(names.TASK_COFHE_TRACE, "List the FHE operations of a transaction on a running node")
      .addPositionalArgument({ name: "hash", description: "The transaction's hash" })
      .addFlag(JSON_FLAG)
      .setAction(action("trace")),

    task(names.TASK_COFHE_EXPLAIN, "Show the FHE operations behind a handle on a running node")
      .addPositionalArgument({ name: "handle", description: "The handle, in hex or decimal" })
      .addOption({ name: "depth", description: "How many levels of operands to show", ...TEXT })
      .addFlag(JSON_FLAG)
      .setAction(action("explain")),

    withDashboardFlags(
      task(
        names.TASK_COFHE_LOCAL,
        "Start a local CoFHE: a chain with the mocks, and a gateway with real TFHE encryption",
      ),
    )
      .addOption({ name: "port", description: "The chain's port", type: "INT", defaultValue: LOCALCOFHE_PORT })
      .addOption({
        name: "gatewayPort",
        description: "One port for all of the gateway's routes, in place of 9448, 3001 and 3000",
        ...TEXT,
      })
      .addOption({
        name: "latency",
        description: "Seconds before a new value can be read: the condition readDelay",
        type: "FLOAT",
        defaultValue: 0,
      })
      .addOption({ name: "hostname", description: "The address to listen on", defaultValue: "127.0.0.1" })
      .setAction(action("local")),
  ].map((builder) => builder.build());
}
