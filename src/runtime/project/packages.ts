import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

/** The file of a package as the user's project resolves it, so that the plugin and the tests share one copy. */
export function resolveInProject(root: string, request: string): string | undefined {
  try {
    return require.resolve(request, { paths: [root] });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

export function loadFile<Module>(file: string): Module {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the file is known only at run time
  return require(file) as Module;
}

/** The manifest of a package that the project has installed. Its `exports` may hide that from `require`. */
export function findManifest(root: string, name: string): string | undefined {
  for (let folder = root; ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, "node_modules", name, "package.json");
    if (existsSync(manifest)) return manifest;
    if (folder === path.dirname(folder)) return undefined;
  }
}

export function installedVersion(root: string, name: string): string | undefined {
  const manifest = findManifest(root, name);
  return manifest && /"version"\s*:\s*"([^"]*)"/.exec(readFileSync(manifest, "utf8"))?.[1];
}

/** The project's cofhe-contracts, if it is from before batch inputs and ACPs. */
export function retiredContractsVersion(root: string): string | undefined {
  const version = installedVersion(root, "@fhenixprotocol/cofhe-contracts");
  return /^0\.[01]\./.test(version ?? "") ? version : undefined;
}
