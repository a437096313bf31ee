// `createClient` gives its client at once, so this file is loaded at start-up and must stay small.
import { refuseAsSigner } from "../../client/not-a-signer";
import type { Provider } from "../../mocks/rpc";
import type { Host } from "../host";
import { loadFromProject } from "../project/published-packages";
import type { Read, Refusal } from "./advised-refusals";
import type { SdkClient, SdkConfig } from "./client-types";

export const SDK = "@cofhe/sdk";

type Sdk = Pick<typeof import("@cofhe/sdk/node"), "createCofheClient">;
type Note = (provider: Provider, refusal: Refusal | undefined) => void;

const DECRYPTING = ["decryptForView", "decryptHandle", "decryptForTx"];

const refusals = () => import("./advised-refusals");

export function loadSdk<Module>(host: Host, entry: string): Module {
  return loadFromProject(host.root, `${SDK}/${entry}`, SDK);
}

/**
 * An SDK client whose errors for a refused decryption end with advice. The SDK picks an error's code by the decrypter's
 * whole answer, so that passes unchanged: each refusal is noted on its way, and explained once the SDK has thrown.
 */
export function createSdkClient(host: Host, config: SdkConfig, sdk = loadSdk<Sdk>(host, "node")): SdkClient {
  const noted: Array<[Provider, Refusal]> = [];
  const note: Note = (provider, refusal) => refusal && noted.push([provider, refusal]);
  const client = sdk.createCofheClient(notingRequests(config, note));
  noteReads(client, note);
  refuseAsSigner(client, "Pass the signer that the client was made from, as in contract.connect(signer).");

  async function advise(error: unknown): Promise<never> {
    const index = noted.findIndex(([, { name }]) => error instanceof Error && error.message.endsWith(`: ${name}`));
    if (index === -1 || !(error instanceof Error)) throw error;
    const [[provider, refusal]] = noted.splice(index, 1);
    const advised = error.message + (await (await refusals()).adviceFor(host, provider, refusal));
    error.stack = error.stack?.replace(error.message, () => advised);
    throw Object.assign(error, { message: advised });
  }

  for (const name of DECRYPTING.filter((each) => each in client)) {
    const start = (Reflect.get(client, name) as (...args: unknown[]) => { execute(): Promise<unknown> }).bind(client);
    Reflect.set(client, name, (...args: unknown[]) => {
      const builder = start(...args);
      const execute = builder.execute.bind(builder);
      return Object.assign(builder, { execute: () => execute().catch(advise) });
    });
  }
  return client;
}

/** The newest SDK asks the decrypter through this function of its config. */
function notingRequests(config: SdkConfig, note: Note): SdkConfig {
  const request = (config._internal as { mocksRequestFn?: Provider["request"] } | undefined)?.mocksRequestFn;
  if (request === undefined) return config;
  const mocksRequestFn: typeof request = async (args) => {
    const result = await request(args);
    const [call] = args.method === "eth_call" ? (args.params as [{ data: string }]) : [];
    if (call !== undefined) note({ request }, (await refusals()).refusalInCall(call, result as string));
    return result;
  };
  return { ...config, _internal: { ...config._internal, mocksRequestFn } as SdkConfig["_internal"] };
}

/** The earlier ones ask through the public client that they are connected to. */
function noteReads(client: SdkClient, note: Note): void {
  const connect = client.connect.bind(client);
  const noting = new WeakMap<object, Parameters<typeof connect>[0]>();
  client.connect = (publicClient, ...rest) => {
    const readContract = async (read: Read): Promise<unknown> => {
      const result: unknown = await publicClient.readContract(read as never);
      note(publicClient as Provider, (await refusals()).refusalInRead(read, result));
      return result;
    };
    // The SDK tells by identity that it is connected to a client already.
    if (!noting.has(publicClient)) noting.set(publicClient, { ...publicClient, readContract } as typeof publicClient);
    return connect(noting.get(publicClient)!, ...rest);
  };
}
