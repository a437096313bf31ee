import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { messageOf, printable, show } from "../protocol/text";
import { RETRY_REASON_HEADER } from "./decryptions";
import { HttpError } from "./http-error";
import { refusalReply, type Reply } from "./refusal-replies";
import { parseBody } from "./requests";
import { type Routes, V_FORMAT_HEADER } from "./routes";

export const LARGEST_BODY = 1_000_000;
const LONGEST_LOG_TEXT = 300;
const DRAIN_MS = 2_000;
const LOCAL_ORIGIN = /^https?:\/\/(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i;

export function createHandler(routes: Routes, log: (line: string) => void): RequestListener {
  return async (request, response) => {
    const start = Date.now();
    let refusal = "";
    const reply = await answer(routes, request, response).catch((error: unknown): Reply => {
      refusal = messageOf(error);
      return refusalReply(pathOf(request), error);
    });
    response
      .writeHead(reply.status, { ...(reply.body && { "Content-Type": "application/json" }), ...reply.headers })
      .end(JSON.stringify(reply.body));
    // A client that is still sending needs a moment to read the refusal, but may not go on for ever.
    if (!request.complete) setTimeout(() => request.complete || request.destroy(), DRAIN_MS).unref();

    const cut = (text = ""): string => printable(text.slice(0, LONGEST_LOG_TEXT));
    log(`${request.method} ${cut(request.url)} ${reply.status} ${Date.now() - start} ms ${cut(refusal)}`.trimEnd());
  };
}

async function answer(routes: Routes, request: IncomingMessage, response: ServerResponse): Promise<Reply> {
  const { method, headers } = request;
  response.setHeader("Vary", "Origin");
  if (headers.origin !== undefined) {
    if (!LOCAL_ORIGIN.test(headers.origin))
      throw new HttpError(403, `Only pages on localhost are served, not ${show(headers.origin)}.`);
    response
      .setHeader("Access-Control-Allow-Origin", headers.origin)
      .setHeader("Access-Control-Expose-Headers", `Retry-After, ${RETRY_REASON_HEADER}`);
  }
  if (method === "OPTIONS") {
    response
      .setHeader("Access-Control-Allow-Methods", "GET, POST")
      .setHeader("Access-Control-Allow-Headers", `Content-Type, ${V_FORMAT_HEADER}`);
    return { status: 204 };
  }

  const path = pathOf(request);
  const post = routes.post.get(path);
  const fixed = routes.get.get(path);
  const poll = routes.poll.get(path.slice(0, path.lastIndexOf("/")));
  if (method === "POST" && post !== undefined) return post(parseBody(await readBody(request)), headers);
  if (method === "GET" && fixed !== undefined) return fixed;
  if (method === "GET" && poll !== undefined) return poll(path.slice(path.lastIndexOf("/") + 1));
  if (post ?? fixed ?? poll) throw new HttpError(405, `${show(path)} takes ${post ? "POST" : "GET"}.`);
  const paths = [...routes.post.keys(), ...routes.get.keys()];
  throw new HttpError(404, `There is no route ${show(path)}. The routes are ${paths.join(", ")}.`);
}

function pathOf(request: IncomingMessage): string {
  return request.url!.split("?")[0];
}

function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): void => reject(new HttpError(413, `The body is over the limit of ${LARGEST_BODY} bytes.`));
    if (Number(request.headers["content-length"]) > LARGEST_BODY) return tooLarge();
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => ((size += chunk.length) > LARGEST_BODY ? tooLarge() : chunks.push(chunk)));
    request.on("end", () => resolve(Buffer.concat(chunks).toString("utf8")));
    request.on("error", () => reject(new HttpError(400, "The request ended before its body did.")));
  });
}
