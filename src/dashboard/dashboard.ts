import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { effectOf } from "../mocks/blocks/block-watcher";
import { type Provider, revertDataOf } from "../mocks/rpc";
import type { Conditions } from "../protocol/conditions";
import { isObject } from "../protocol/records";
import { messageOf } from "../protocol/text";
import type { DashboardMessage, DashboardSettings, NodeMessage, RefusedSend } from "./messages";
import { QuietMoments } from "./quiet-moments";

type Request = Parameters<Provider["request"]>[0];

interface FollowedNode {
  /** Its requests must not come back through `watch`. */
  chain: Provider;
  setConditions(conditions: Conditions): void;
}

/**
 * The dashboard as the node's thread sees it. Replaying, drawing and serving all happen in a worker, so the node only
 * passes on what it is sent, and answers the worker's requests when it has nothing else to do.
 */
export class Dashboard {
  private readonly moments = new QuietMoments();
  /** Gives the dashboard its node. A page that was left open may have asked for something by then. */
  follow!: (node: FollowedNode) => void;

  private constructor(
    private readonly worker: Worker,
    readonly url: string,
  ) {
    const node = new Promise<FollowedNode>((resolve) => (this.follow = resolve));
    worker.on("message", async (message: DashboardMessage) => {
      const { chain, setConditions } = await node;
      if (message.kind === "set") setConditions(message.conditions);
      if (message.kind === "request") this.moments.add(() => this.answer(chain, message.id, message.args));
    });
    worker.on("error", (error) => console.error(`The CoFHE dashboard has stopped: ${error.stack}`));
    // A node that fails to start must be able to end.
    worker.unref();
    this.tell({ kind: "mined" });
  }

  /** Rejects with the `code` of the last port that it could not listen on. */
  static async open(settings: DashboardSettings): Promise<Dashboard> {
    // No execArgv: the main thread's loaders, such as ts-node, are not wanted there.
    const worker = new Worker(path.join(__dirname, "worker.js"), { execArgv: [], workerData: settings });
    const [first] = (await once(worker, "message")) as [DashboardMessage];
    if (first.kind === "listening") return new Dashboard(worker, `http://127.0.0.1:${first.port}/`);
    await worker.terminate();
    throw Object.assign(new Error(), first);
  }

  tell(message: NodeMessage): void {
    this.worker.postMessage(message);
  }

  /** Makes a client's request through `forward`. */
  async watch(request: Request, forward: () => Promise<unknown>): Promise<unknown> {
    const effect = effectOf(request.method);
    try {
      const result = await this.moments.around(forward);
      if (effect === "send") this.tell({ kind: "sent", hash: result as string });
      if (effect === "mine") this.tell({ kind: "mined" });
      if (effect === "reset") this.tell({ kind: "rewound" });
      if (effect === "revert" && result === true)
        this.tell({ kind: "rewound", snapshot: Number((request.params as unknown[])[0]) });
      if (request.method === "evm_snapshot") this.tell({ kind: "snapshot", id: Number(result) });
      return result;
    } catch (error) {
      // A wallet estimates first, and so most transactions that would revert are never sent.
      if (effect === "send" || request.method === "eth_estimateGas") this.tellRefusal(request, error);
      throw error;
    }
  }

  private tellRefusal({ params }: Request, error: unknown): void {
    const hash = isObject(error) && typeof error.transactionHash === "string" ? error.transactionHash : undefined;
    const data = revertDataOf(error);
    if (hash === undefined && data === undefined) return;
    const [given] = params as [Record<string, string | undefined> | string];
    const call: RefusedSend["call"] = isObject(given)
      ? { from: given.from, to: given.to, input: given.data ?? given.input ?? "0x" }
      : undefined;
    this.tell({ kind: "refused", send: { message: messageOf(error), hash, data, call } });
  }

  private async answer(chain: Provider, id: number, args: Request): Promise<void> {
    try {
      this.tell({ kind: "answer", id, result: await chain.request(args) });
    } catch (error) {
      this.tell({ kind: "answer", id, error: { message: messageOf(error), data: revertDataOf(error) } });
    }
  }
}
