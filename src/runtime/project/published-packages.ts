import path from "node:path";
import { isObject } from "../../protocol/records";
import { IS_HARDHAT_2 } from "./hardhat-version";
import { pluginError } from "../plugin-error";
import { findManifest, loadFile, resolveInProject } from "./packages";

/**
 * An entry of a package as the project's tests get it: by `require` on Hardhat 2, and by `import` on 3. The other
 * form would be a second copy, with error classes and a permit store of its own.
 */
export function loadFromProject<Module>(root: string, request: string, packageName: string): Module {
  const file = (IS_HARDHAT_2 ? undefined : importTarget(root, request, packageName)) ?? resolveInProject(root, request);
  // Each Node that runs Hardhat 3 can require an ES module.
  if (file !== undefined) return loadFile(file);
  throw pluginError(
    `This needs ${packageName}, which the project does not have. Install it: npm install --save-dev ${packageName}`,
  );
}

function importTarget(root: string, request: string, packageName: string): string | undefined {
  const manifest = findManifest(root, packageName);
  if (manifest === undefined) return undefined;
  const entry = loadFile<{ exports?: Record<string, unknown> }>(manifest).exports?.[request.replace(packageName, ".")];
  const imported = isObject(entry) ? entry.import : undefined;
  const target = isObject(imported) ? imported.default : imported;
  return typeof target === "string" ? path.join(path.dirname(manifest), target) : undefined;
}
