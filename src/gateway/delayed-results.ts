import { randomUUID } from "node:crypto";
import { show } from "../protocol/text";
import { HttpError } from "./http-error";

export const MOST_PENDING_REQUESTS = 1_000;

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: object;
}

interface Pending {
  submittedAt: number;
  result: object;
}

/** Holds results back as the network does: a 204, then a request id, then PROCESSING until the latency has passed. */
export class DelayedResults {
  private readonly firstAsked = new Map<string, number>();
  private readonly pending = new Map<string, Pending>();

  constructor(private readonly latencyMs: number) {}

  /** `key` is the same when a client repeats a request after its 204. */
  submit(key: string, result: object): Reply {
    if (this.latencyMs === 0) return { status: 200, body: { request_id: null, ...completed(result) } };
    const submittedAt = this.firstAsked.get(key);
    if (submittedAt === undefined) {
      remember(this.firstAsked, key, Date.now());
      return { status: 204 };
    }
    this.firstAsked.delete(key);
    const id = randomUUID();
    remember(this.pending, id, { submittedAt, result });
    return { status: 200, body: { request_id: id } };
  }

  poll(id: string): Reply {
    const request = this.pending.get(id);
    if (request === undefined)
      throw new HttpError(404, `No request has the id ${show(id)}. Only the last ${MOST_PENDING_REQUESTS} are kept.`);
    const state =
      Date.now() < request.submittedAt + this.latencyMs ? { status: "PROCESSING" } : completed(request.result);
    return {
      status: 200,
      body: { request_id: id, submitted_at: new Date(request.submittedAt).toISOString(), ...state },
    };
  }
}

function completed(result: object): object {
  return { status: "COMPLETED", is_succeed: true, error_message: null, ...result };
}

/** The oldest entry makes room, so that a flood of requests cannot shut later ones out. */
function remember<Value>(table: Map<string, Value>, key: string, value: Value): void {
  if (table.size >= MOST_PENDING_REQUESTS) table.delete(table.keys().next().value!);
  table.set(key, value);
}
