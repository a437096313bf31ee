// `createClient` gives its client at once, so this file is loaded at start-up and must stay small.
import type { Provider } from "../../mocks/rpc";
import type { Host } from "../host";
import { loadFromProject } from "../project/published-packages";
import type { Read } from "./advised-refusals";
import type { SdkClient, SdkConfig } from "./client-types";

export const SDK = "@cofhe/sdk";

export function loadSdk<Module>(host: Host, entry: string): Module {
  return loadFromProject(host.root, `${SDK}/${entry}`, SDK);
}

export function createSdkClient(host: Host, config: SdkConfig): SdkClient {
  return adviseOnConnect(host, loadSdk<typeof import("@cofhe/sdk/node")>(host, "node").createCofheClient(config));
}

/** Has an SDK client give advice also when it is connected to viem clients of the user's own. */
function adviseOnConnect(host: Host, client: SdkClient): SdkClient {
  const connect = client.connect.bind(client);
  const advised = new WeakMap<object, Parameters<typeof connect>[0]>();
  client.connect = (publicClient, ...rest) => {
    const readContract = async (read: Read): Promise<unknown> => {
      const result: unknown = await publicClient.readContract(read as never);
      return (await import("./advised-refusals")).resultWithAdvice(host, publicClient as Provider, read, result);
    };
    // The SDK tells by identity that it is connected to a client already.
    if (!advised.has(publicClient)) advised.set(publicClient, { ...publicClient, readContract } as typeof publicClient);
    return connect(advised.get(publicClient)!, ...rest);
  };
  return client;
}
