import { resolveAddress } from "ethers";
import type { Artifact } from "hardhat/types";
import { pluginError } from "../../runtime/plugin-error";
import type { FactoryOptions } from "./types";

/** The artifact's creation code, with each library's address in the places kept for it. */
export async function linkedBytecode(artifact: Artifact, libraries: FactoryOptions["libraries"] = {}): Promise<string> {
  const { contractName, linkReferences } = artifact;
  const needed = Object.entries(linkReferences).flatMap(([source, inSource]) =>
    Object.entries(inSource).map(([name, places]) => ({ name, fullName: `${source}:${name}`, places })),
  );
  const list = (some: typeof needed): string => some.map(({ fullName }) => fullName).join(", ") || "none";
  const unlinked = new Set(needed);
  let code = artifact.bytecode;

  for (const [given, target] of Object.entries(libraries)) {
    const [library, ...others] = needed.filter(({ name, fullName }) => given === name || given === fullName);
    if (others.length > 0 || !unlinked.delete(library)) {
      throw pluginError(`${given} must name one library of ${contractName}, once. Its libraries are: ${list(needed)}.`);
    }
    const digits = (await resolveAddress(target)).slice(2).toLowerCase();
    for (const { start } of library.places)
      code = code.slice(0, 2 + 2 * start) + digits + code.slice(2 + 2 * start + digits.length);
  }
  if (unlinked.size === 0) return code;
  throw pluginError(`${contractName} needs { libraries } with an address for: ${list([...unlinked])}.`);
}
