import type { BlockWatcher } from "../../mocks/blocks/block-watcher";
import { installMocks } from "../../mocks/install/install";
import { INTERVAL_MINING_METHOD, type Provider, revertDataOf } from "../../mocks/rpc";
import { hasMocks } from "../../mocks/install/settings";
import { mayAskTheRevoker, writeWallClock } from "../../mocks/install/wall-clock";
import type { ReadService } from "../conditions/read-service";
import { CHECK_RUN_VARIABLE, GAS_SUMMARY_VARIABLE } from "../config";
import { skipsAutomaticInstall } from "../networks/deployment";
import type { Host } from "../host";
import { canSimulateMocks, hardforkAdvice, isHardforkTooOld } from "../networks/development-chains";
import { retryWithinCap } from "./capped-estimate";
import { isForCofhejsVerifier, sendToVerifier } from "./cofhejs-verifier";
import { currentDiversion, undiverted } from "./diversion";
import { requestPastForkBlock } from "./fork-block";
import { IntervalMining } from "./interval-mining";
import { withoutNodeOutput } from "./node-output";
import { adviseOnPlainInputs, deploysFheContract } from "./plain-inputs";
import { EXECUTING_METHODS, type Request } from "./request";

type Watcher = Pick<BlockWatcher, "watch">;

/** Takes an `Attachment`. No function comes over the wire, so only the node's own process can use it. */
export const ATTACH_METHOD = "cofhe_attach";

/** Is given a way to the chain that no client sees, and gives what is to see each request of theirs. */
export type Attachment = (
  chain: Provider,
  reads: ReadService,
) => { watch(args: Request, forward: () => Promise<unknown>): Promise<unknown> };

/**
 * Sees each request to a development chain: it keeps the mocks there, and explains their reverts.
 * `next` is the rest of Hardhat's way to the chain, and throws whatever error the chain gives.
 */
export class RequestHandler {
  private resetting?: Promise<unknown>;
  private userRequests = 0;
  private readonly mining: IntervalMining;
  private checker?: Promise<Watcher>;
  private costs?: Promise<Watcher>;
  private reads?: Promise<ReadService>;
  private attached?: ReturnType<Attachment>;

  constructor(private readonly host: Host) {
    this.mining = new IntervalMining(host.network);
  }

  /** Installs the mocks on a new chain in this process. */
  async start(next: Provider): Promise<void> {
    if (this.installsByItself()) await installMocks(this.quiet(next), this.host.config);
    if (this.host.network.url !== undefined && this.hasConditions())
      await (await import("../conditions/set-conditions")).compareWithNode(this.host, next);
  }

  async handle(args: Request, next: Provider): Promise<unknown> {
    const diversion = currentDiversion();
    if (diversion !== undefined) return diversion(args, () => undiverted(next).request(args));
    const isSimulated = this.host.network.url === undefined;
    const isWanted = this.reads !== undefined || this.hasConditions() || args.method.startsWith("cofhe_");
    if (!isSimulated || !isWanted) return this.count(args, next);
    const reads = await this.readService(next);
    const [attach] = args.method === ATTACH_METHOD && Array.isArray(args.params) ? (args.params as unknown[]) : [];
    if (typeof attach === "function") return void (this.attached = (attach as Attachment)(this.quiet(next), reads));
    return reads.handle(args, (inner) => {
      const forward = (): Promise<unknown> => this.count(inner, next);
      return this.attached?.watch(inner, forward) ?? forward();
    });
  }

  private hasConditions(): boolean {
    return Object.keys(this.host.config.conditions).length > 0;
  }

  private readService(next: Provider): Promise<ReadService> {
    return (this.reads ??= import("../conditions/read-service").then(
      ({ ReadService }) => new ReadService(this.quiet(next), this.host.config.conditions),
    ));
  }

  private async count(args: Request, next: Provider): Promise<unknown> {
    if (!process.env[GAS_SUMMARY_VARIABLE]) return this.check(args, next);
    this.costs ??= import("../tasks/gas-summary").then(({ watchCosts }) => watchCosts(this.host, next));
    return (await this.costs).watch(args.method, () => this.check(args, next));
  }

  private async check(args: Request, next: Provider): Promise<unknown> {
    const exchange = process.env[CHECK_RUN_VARIABLE];
    if (!exchange && !this.host.config.check) return this.serve(args, next);
    // Under the task no node's log is in view, and the replay's many small reads are quicker without the filter.
    this.checker ??= import("../../check/run/session").then(({ watchChain }) =>
      watchChain(exchange ? next : this.quiet(next), this.host, exchange),
    );
    return (await this.checker).watch(args.method, () => this.serve(args, next));
  }

  private async serve(args: Request, next: Provider): Promise<unknown> {
    while (this.resetting !== undefined) await this.resetting;
    if (args.method === "hardhat_reset" || args.method === "anvil_reset") return this.reset(args, next);
    if (args.method === INTERVAL_MINING_METHOD && this.host.network.url === undefined) return this.mining.seconds;
    if (EXECUTING_METHODS.has(args.method) && mayAskTheRevoker((args.params as unknown[] | undefined)?.[0])) {
      // A node that refuses this has no mocks.
      await writeWallClock(this.quiet(next)).catch(() => undefined);
    }
    if (deploysFheContract(args)) await adviseOnPlainInputs(this.host);
    try {
      const result = await this.forward(args, next).catch((error: unknown) =>
        retryWithinCap({ request: (inner) => this.forward(inner, next) }, this.quiet(next), args, error),
      );
      this.mining.follow(args);
      return result;
    } catch (error) {
      if (EXECUTING_METHODS.has(args.method)) await this.explain(args, this.quiet(next), error);
      throw error;
    }
  }

  /** For the plugin's own requests, which the node should not log or print the console output of. */
  quiet(next: Provider): Provider {
    const isOnlyOurs = (): boolean => this.userRequests === 0;
    return { request: (args) => withoutNodeOutput(() => requestPastForkBlock(next, args), isOnlyOurs) };
  }

  private async forward(args: Request, next: Provider): Promise<unknown> {
    this.userRequests++;
    try {
      const redirects = EXECUTING_METHODS.has(args.method) && isForCofhejsVerifier(args);
      return await (redirects
        ? sendToVerifier({ request: (inner) => requestPastForkBlock(next, inner) }, args)
        : requestPastForkBlock(next, args));
    } finally {
      this.userRequests--;
    }
  }

  /** Other requests wait meanwhile, so that none finds the chain without its mocks. */
  private reset(args: Request, next: Provider): Promise<unknown> {
    const quiet = this.quiet(next);
    const reset = (async () => {
      const wantsMocks = this.installsByItself() || (await hasMocks(quiet));
      const result = await next.request(args);
      // A node with the plugin has put them back itself.
      const isServed = this.host.network.url !== undefined && (await hasMocks(quiet));
      if (wantsMocks && !isServed) await installMocks(quiet, this.host.config, this.host.network.url !== undefined);
      return result;
    })().finally(() => (this.resetting = undefined));
    this.resetting = reset.catch(() => undefined);
    return reset;
  }

  private installsByItself(): boolean {
    return canSimulateMocks(this.host.network) && !skipsAutomaticInstall();
  }

  private async explain(args: Request, quiet: Provider, error: unknown): Promise<void> {
    if (isHardforkTooOld(this.host.network)) {
      // How a call to the absent task manager fails.
      if (error instanceof Error && /non-contract account|unexpected amount of data/.test(error.message)) {
        error.message += `\nIf this contract uses FHE.sol: ${hardforkAdvice(this.host.network)}`;
      }
      return;
    }
    if (revertDataOf(error) === undefined) return;
    const { explainRevert } = await import("../../errors/explain-revert");
    const request = { method: args.method, params: Array.isArray(args.params) ? args.params : [] };
    await explainRevert(this.host, quiet, request, error);
  }
}
