import { type Provider, rpc } from "../../mocks/rpc";
import * as protocol from "../../protocol/conditions";
import type { Host } from "../host";
import { isDevelopmentChain, mocksProvider } from "../networks/development-chains";
import { pluginError } from "../plugin-error";

export async function setConditions(host: Host, given: protocol.ConditionsLike): Promise<void> {
  const conditions = protocol.readConditions(given, "conditions", pluginError);
  const provider = mocksProvider(host);
  await rpc(provider, protocol.SET_CONDITIONS_METHOD, conditions).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    // A node that cannot have any has none.
    if (Object.keys(conditions).length > 0) throw cannotApply(host, "", error);
  });
}

/**
 * For a project with conditions, on a node in another process. The node keeps its own, as someone may have changed them
 * there, so this only sees to it that nobody believes in conditions that do not hold.
 */
export async function compareWithNode(host: Host, provider: Provider): Promise<void> {
  // Whatever needs a node that is not there will say so.
  if (!(await isDevelopmentChain({ ...host, provider }).catch(() => false))) return;
  const theirs = await rpc<protocol.Conditions>(provider, protocol.GET_CONDITIONS_METHOD).catch((error: unknown) => {
    throw isRefusal(error) ? cannotApply(host, " To go on without them, set COFHE_CONDITIONS=none.", error) : error;
  });
  const [wanted, found] = [host.config.conditions, theirs].map(protocol.describeConditions);
  if (wanted === found) return;
  console.warn(
    `The node of "${host.network.name}" keeps its own conditions (${found}), and not this command's (${wanted}). ` +
      "Start the node with them, or call cofhe.mocks.setConditions.",
  );
}

/** An answer that refuses the method. Having no answer is another matter. */
function isRefusal(error: unknown): boolean {
  return typeof (error as { code?: unknown }).code === "number";
}

function cannotApply({ network }: Host, more: string, cause: unknown): Error {
  return pluginError(
    `The node of "${network.name}" cannot apply conditions, which take a chain that runs this plugin, and Anvil does ` +
      `not. Use Hardhat's own network, or "npx hardhat node" in a project with the plugin.${more}`,
    cause,
  );
}
