import { EventEmitter } from "node:events";
import { performance } from "node:perf_hooks";
import { readCallOf, type ReadReport, type ValueRequest } from "../../mocks/reading/read-calls";
import type { Provider } from "../../mocks/rpc";
import * as protocol from "../../protocol/conditions";
import { isObject } from "../../protocol/records";
import { InvalidParams, type Request } from "../requests/request";
import { BlockClock } from "./block-clock";

const MINUTE_MS = 60_000;

// Taken now, so that a test's fake timers cannot stall a read.
const { setTimeout: later, clearTimeout: cancel } = globalThis;

type Forward = (args: Request) => Promise<unknown>;

/** What the conditions make of one request. With neither member, the chain's answer stands. */
interface Ruling {
  refusal?: string;
  readyAt?: number;
}

/**
 * Stands between clients and the decrypter of one chain, and applies the conditions. They are kept here and not on the
 * chain, so that a snapshot does not undo them.
 */
export class ReadService extends EventEmitter<{ read: [ReadReport]; changed: [] }> {
  conditions: protocol.Conditions = {};
  private clock?: BlockClock;
  /** When each read of the last minute was let in. */
  private admitted: number[] = [];

  /** @param chain Its requests must not come back through `handle`. */
  constructor(
    private readonly chain: Provider,
    conditions: protocol.Conditions,
  ) {
    super();
    // Each read that is held listens.
    this.setMaxListeners(0);
    this.set(conditions);
  }

  async handle(args: Request, forward: Forward): Promise<unknown> {
    const { method, params } = args;
    if (method === protocol.GET_CONDITIONS_METHOD) return { ...this.conditions };
    if (method === protocol.SET_CONDITIONS_METHOD) return this.set(Array.isArray(params) ? params[0] : params);
    const isAtOnce = method === protocol.CALL_AT_ONCE_METHOD;
    const request = isAtOnce ? { ...args, method: "eth_call" } : args;
    const send = (): Promise<unknown> =>
      this.clock?.watcher.watch(request.method, () => forward(request)) ?? forward(request);
    const isWanted = Object.keys(this.conditions).length + this.listenerCount("read") > 0;
    return isWanted && request.method === "eth_call" ? this.call(request, send, isAtOnce) : send();
  }

  set(given: unknown): protocol.Conditions {
    this.conditions = protocol.readConditions(given, "conditions", (message) => new InvalidParams(message));
    const { readDelay, grantLag } = this.conditions;
    this.clock = readDelay || grantLag ? (this.clock ?? new BlockClock(this.chain)) : undefined;
    this.admitted = [];
    this.emit("changed");
    return { ...this.conditions };
  }

  private async call({ params }: Request, send: () => Promise<unknown>, isAtOnce: boolean): Promise<unknown> {
    const given: unknown = Array.isArray(params) ? params[0] : undefined;
    const call = isObject(given) ? readCallOf(String(given.to), String(given.data ?? given.input)) : undefined;
    if (call === undefined) return send();
    const reads = call.requests.map((request) => ({ ...request, isAdmitted: this.admit() }));

    // The chain and the conditions may both change while a read is held, so it is then judged anew.
    for (;;) {
      const { conditions } = this;
      const result = (await send()) as string;
      const own = call.answersIn(result);
      const rulings: Ruling[] = [];
      for (const [index, read] of reads.entries()) rulings.push(await this.rule(read, own[index]?.refusal));
      const names = rulings.map(({ refusal, readyAt }) => (readyAt === undefined ? refusal : "NotReady"));
      const waits = rulings.flatMap(({ readyAt }) => readyAt ?? []);

      reads.forEach(({ handle, permit }, index) => {
        const refusal = names[index] ?? own[index]?.refusal;
        const isLagged = names[index] === "NotAllowed";
        const value = refusal === "" ? own[index]?.value : undefined;
        if (refusal !== undefined) this.emit("read", { handle, permit, refusal, value, isLagged });
      });
      if (isAtOnce || waits.length === 0) return call.refuse(result, names);
      if (conditions === this.conditions) await this.sleepUntil(Math.max(...waits));
    }
  }

  /** As on the network, access is checked before the value is looked for. */
  private async rule(read: ValueRequest & { isAdmitted: boolean }, chainsRefusal?: string): Promise<Ruling> {
    const { conditions, clock, chain } = this;
    if (chainsRefusal === undefined) return {};
    if (!read.isAdmitted) return { refusal: "TooManyRequests" };
    if (conditions.outage) return { refusal: "ServiceUnavailable" };
    if (chainsRefusal !== "" || clock === undefined) return {};

    const { blockThatMade, restsOnNewGrant } = await import("./freshness");
    const { grantLag = 0, readDelay = 0 } = conditions;
    if (await restsOnNewGrant(chain, read, clock.within(grantLag))) return { refusal: "NotAllowed" };
    const block = await blockThatMade(chain, read, clock.within(readDelay));
    return { readyAt: block && block.seenAt + 1000 * readDelay };
  }

  private admit(): boolean {
    const { requestsPerMinute } = this.conditions;
    const now = performance.now();
    if (requestsPerMinute === undefined) return true;
    this.admitted = this.admitted.filter((time) => time > now - MINUTE_MS);
    if (this.admitted.length >= requestsPerMinute) return false;
    this.admitted.push(now);
    return true;
  }

  /** Or until the conditions change. */
  private sleepUntil(time: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel(timer);
        this.off("changed", wake);
        resolve();
      };
      const timer = later(wake, Math.ceil(time - performance.now()));
      this.on("changed", wake);
    });
  }
}
