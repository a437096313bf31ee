import { createHash } from "node:crypto";
import { once } from "node:events";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { type Conditions, readConditions } from "../protocol/conditions";
import { messageOf, show } from "../protocol/text";
import type { Follower } from "./chain/follower";
import { page } from "./page/page";
import { readQuery } from "./page/query";
import { SCRIPT } from "./page/script";

const LARGEST_FORM = 1_000;
/** A page waits this long for the transactions that have not been looked at. */
const CATCH_UP_MS = 1_000;
/** A burst of changes reaches an open page as one. */
const CHANGES_MS = 300;
/** While a page is open, the block number is asked for this often. */
const HEAD_MS = 1_000;

const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  "Content-Security-Policy":
    `default-src 'none'; script-src 'sha256-${createHash("sha256").update(SCRIPT.text).digest("base64")}'; ` +
    "style-src 'unsafe-inline'; img-src data:; connect-src 'self'; form-action 'self'; frame-ancestors 'none'",
};

const refusal = (status: number, message: string): Error => Object.assign(new Error(message), { status });

export function createHandler(follower: Follower, setConditions: (conditions: Conditions) => void): RequestListener {
  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, headers, socket } = request;
    // Any site can point a name of its own at this address, and its pages could then read this one.
    if (![`127.0.0.1:${socket.localPort}`, `localhost:${socket.localPort}`].includes(headers.host?.toLowerCase() ?? ""))
      throw refusal(403, `The dashboard is at http://127.0.0.1:${socket.localPort}/, and answers under no other name.`);
    const [path, search] = request.url!.split(/\?(.*)/);

    if (method === "GET" && path === "/") {
      await follower.settled(CATCH_UP_MS);
      const text = await page(follower, readQuery(new URLSearchParams(search)));
      response.writeHead(200, { ...HEADERS, "Content-Type": "text/html; charset=utf-8" }).end(text);
    } else if (method === "GET" && path === "/changes") {
      streamChanges(follower, response);
    } else if (method === "POST" && path === "/conditions") {
      if (headers.origin !== `http://${headers.host}`)
        throw refusal(403, "Only the dashboard's own page may change the conditions. Use cofhe.mocks.setConditions.");
      const conditions = conditionsIn(await readForm(request), follower.conditions);
      const applied = once(follower, "conditions");
      setConditions(conditions);
      await applied;
      response.writeHead(303, { ...HEADERS, Location: "/#conditions" }).end();
    } else throw refusal(404, `There is nothing to ${method} at ${show(path)}. The page is at /.`);
  }

  return (request, response) =>
    serve(request, response).catch((error: Error & { status?: number }) => {
      const headers = { ...HEADERS, "Content-Type": "text/plain; charset=utf-8", Connection: "close" };
      response.writeHead(error.status ?? 500, headers).end(messageOf(error));
    });
}

/** Server-sent events that say only that the page is out of date. */
function streamChanges(follower: Follower, response: ServerResponse): void {
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    timer = undefined;
    response.write("data: changed\n\n");
  };
  const note = (): void => void (timer ??= setTimeout(flush, CHANGES_MS));
  // The chain may have moved on since the page was made, or be another node's.
  response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" }).write("retry: 1000\ndata: open\n\n");
  follower.on("changed", note);
  const poll = setInterval(() => follower.checkHead(), HEAD_MS);
  response.on("close", () => {
    follower.off("changed", note);
    clearTimeout(timer);
    clearInterval(poll);
  });
}

async function readForm(request: IncomingMessage): Promise<URLSearchParams> {
  let text = "";
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    text += String(chunk);
    if (text.length > LARGEST_FORM) throw refusal(413, `The form is over the limit of ${LARGEST_FORM} bytes.`);
  }
  return new URLSearchParams(text);
}

function conditionsIn(form: URLSearchParams, current: Conditions): Conditions {
  // The box works alone, so that what is typed in another field cannot hold it up.
  const isBoxOnly = form.get("only") === "outage";
  if (isBoxOnly) return readConditions({ ...current, outage: form.has("outage") }, "conditions", Error);
  const valueOf = (key: string, text: string): unknown =>
    key === "outage" ? text === "on" || text : /^-?[\d.]+(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
  const filled = [...form].filter(([, text]) => text !== "");
  const given = form.get("preset") ?? Object.fromEntries(filled.map(([key, text]) => [key, valueOf(key, text)]));
  return readConditions(given, "conditions", (message) => refusal(400, message));
}
