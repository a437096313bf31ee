import { copyFile, link, mkdir, readdir, rm } from "node:fs/promises";
import path from "node:path";
import { keptBuildsFolder } from "../sources/project-sources";
import type { Config } from "./api";

/**
 * `ignition deploy` builds with the production profile, and the next `test` or `run` builds with the default one and
 * deletes that build. Its contracts are still on the node, so its build info is kept, to name them and their lines.
 */
export async function keepBuilds({ artifacts, cache }: Config["paths"]): Promise<void> {
  const from = path.join(artifacts, "build-info");
  const to = keptBuildsFolder(cache);
  const files = await readdir(from).catch(() => []);
  await rm(to, { recursive: true, force: true });
  await mkdir(to, { recursive: true });
  for (const file of files) {
    const source = path.join(from, file);
    const target = path.join(to, file);
    // A link takes no room, but cannot cross file systems.
    await link(source, target).catch(() => copyFile(source, target));
  }
}
