import { once } from "node:events";
import { createServer } from "node:http";
import { parentPort, workerData } from "node:worker_threads";
import type { Provider } from "../mocks/rpc";
import { setRuntimeName } from "../protocol/runtime-name";
import { Follower } from "./chain/follower";
import type { DashboardMessage, DashboardSettings, NodeMessage } from "./messages";
import { createHandler } from "./server";

const { project, runtimeName, ports } = workerData as DashboardSettings;
const send = (message: DashboardMessage): void => parentPort!.postMessage(message);

const open = new Map<number, (answer: Extract<NodeMessage, { kind: "answer" }>) => void>();
let count = 0;

const chain: Provider = {
  request: (args) =>
    new Promise((resolve, reject) => {
      open.set(++count, ({ result, error }) => (error ? reject(Object.assign(new Error(), error)) : resolve(result)));
      send({ kind: "request", id: count, args });
    }),
};

setRuntimeName(runtimeName);
const follower = new Follower(project, chain);

parentPort!.on("message", (message: NodeMessage) => {
  if (message.kind !== "answer") return follower.hear(message);
  open.get(message.id)!(message);
  open.delete(message.id);
});

async function listen(): Promise<DashboardMessage> {
  const server = createServer(createHandler(follower, (conditions) => send({ kind: "set", conditions })));
  for (const port of ports) {
    try {
      // It shows every secret, so it stays on loopback whatever the node's own address.
      await once(server.listen(port, "127.0.0.1"), "listening");
      return { kind: "listening", port };
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EADDRINUSE" || port === ports.at(-1)) return { kind: "not-listening", code, message };
    }
  }
  return { kind: "not-listening", message: "no port was named" };
}

void listen().then(send);
