import path from "node:path";
import { pluginError } from "./plugin-error";
import { loadFile, resolveInProject } from "./project-packages";

/** The project's npm `solc`, and the alias under which a further version goes: `solc-0.8.25`. */
function candidates(root: string, version: string): Array<{ version: string; folder: string }> {
  return [`solc-${version}`, "solc"].flatMap((name) => {
    const manifest = resolveInProject(root, `${name}/package.json`);
    if (manifest === undefined) return [];
    return { version: loadFile<{ version: string }>(manifest).version.split("-")[0], folder: path.dirname(manifest) };
  });
}

/** The compiler's file in the package of exactly this version. */
export function findSoljson(root: string, version: string): string | undefined {
  const found = candidates(root, version).find((candidate) => candidate.version === version);
  return found && path.join(found.folder, "soljson.js");
}

export function requireSoljson(root: string, version: string): string {
  const file = findSoljson(root, version);
  if (file !== undefined) return file;
  const installed = candidates(root, version).map((candidate) => candidate.version);
  throw pluginError(
    `The config asks for Solidity ${version}, and the project has ${installed.length > 0 ? `solc ${installed.join(" and ")}` : "no solc"}. ` +
      `Install it: npm install --save-dev --save-exact solc@${version} ` +
      `(or, beside another version, solc-${version}@npm:solc@${version})`,
  );
}
