import { randomUUID } from "node:crypto";
import { askDecrypter } from "../mocks/reading/decrypter";
import { refusalError } from "../mocks/reading/refusals";
import type { Provider } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import { CALL_AT_ONCE_METHOD } from "../protocol/conditions";
import { typeOf } from "../protocol/handle";
import { show } from "../protocol/text";
import { HttpError } from "./http-error";
import { asHttpError, type Reply } from "./refusal-replies";
import type { DecryptRequest } from "./requests";

export const MOST_KEPT_RESULTS = 1_000;
export const RETRY_REASON_HEADER = "x-cofhe-retry-reason";

/** One route of the threshold network. Like the network, it never holds a request, and gives no id without a result. */
export class Decryptions {
  private readonly results = new Map<string, object>();
  private readonly atOnce: Provider;

  /** @param fieldsOf Gives the route's own fields of a result. */
  constructor(
    private readonly provider: Provider,
    private readonly fieldsOf: (request: DecryptRequest, value: bigint) => object,
  ) {
    this.atOnce = {
      request: (args) => provider.request(args.method === "eth_call" ? { ...args, method: CALL_AT_ONCE_METHOD } : args),
    };
  }

  /** For v1, whose clients do not ask again, and fail on an answer with no body. */
  async answerNow(request: DecryptRequest): Promise<Reply> {
    const body = await this.resultOf(request);
    if (body !== undefined) return { status: 200, body };
    throw new HttpError(428, "The value is within readDelay, and not ready yet. Ask again.", "ct_not_ready");
  }

  async submit(request: DecryptRequest): Promise<Reply> {
    const result = await this.resultOf(request);
    if (result === undefined) return { status: 204, headers: { [RETRY_REASON_HEADER]: "ct_not_ready" } };
    const id = randomUUID();
    const now = new Date().toISOString();
    const status = { status: "COMPLETED", submitted_at: now, completed_at: now, is_succeed: true };
    const body = { request_id: id, ...status, ...result };
    if (this.results.size === MOST_KEPT_RESULTS) this.results.delete(this.results.keys().next().value!);
    this.results.set(id, body);
    return { status: 200, body };
  }

  /** For clients that ask again for a result that they were given. */
  statusOf(id: string): Reply {
    const body = this.results.get(id);
    if (body !== undefined) return { status: 200, body };
    throw new HttpError(404, `No request has the id ${show(id)}. Only the last ${MOST_KEPT_RESULTS} are kept.`);
  }

  /** Undefined while the value is not ready. */
  private async resultOf(request: DecryptRequest): Promise<object | undefined> {
    const { handle, permission } = request;
    const answer = await askDecrypter(this.atOnce, handle, permission);
    if (answer === "NotReady") return undefined;
    if (typeof answer === "string") throw asHttpError(answer, await this.explain(answer, request), permission);
    const zone = handle & 0xffn;
    if (zone !== 0n) {
      const message = `The handle is in security zone ${zone}, and the network decrypts only in zone 0.`;
      throw new HttpError(422, message, "unsupported_security_zone");
    }
    return { ...this.fieldsOf(request, answer), encryption_type: typeOf(handle), error_message: null };
  }

  private async explain(refusal: string, { handle, permission }: DecryptRequest): Promise<string> {
    const { message } = await refusalError(this.provider, refusal, handle, permission).catch((error: unknown) => {
      // As for a number that is no handle.
      if (error instanceof CofheError) return error;
      throw error;
    });
    return message;
  }
}
