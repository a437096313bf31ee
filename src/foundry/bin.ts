#!/usr/bin/env node
import path from "node:path";
import { quantity } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import { projectSources } from "../sources/project-sources";
import { readArguments, USAGE } from "./flags";
import { Forge, ForgeError } from "./forge";

/** `cofhe-check`. Tells whether the command has succeeded. */
async function main(): Promise<boolean> {
  const { flags, filters, forgeOptions } = readArguments(process.argv.slice(2));
  if (flags.help) return (console.log(USAGE), true);
  const forge = new Forge(Forge.rootOf(process.cwd()), forgeOptions);
  // Forge reads its config while the checker is loaded.
  const [config, { runCheck }, { followTests }] = await Promise.all([
    forge.config(),
    import("../check/run/run"),
    import("./tests"),
  ]);
  const { root } = forge;
  const inRoot = (name: string): string => path.relative(root, path.resolve(root, name)).replaceAll(path.sep, "/");
  const folders = {
    own: inRoot(config.src),
    tests: [config.test, config.script].map(inRoot),
    packages: ["lib", "dependencies", ...config.libs].map(inRoot),
  };
  const paths = { root, artifacts: forge.artifacts, folders };
  const out = flags.out ?? path.relative(process.cwd(), path.join(root, "cofhe-report"));
  const hasFilter = Object.entries(config).some(
    ([key, value]) => /^(no_)?match_(test|contract|path)$/.test(key) && value,
  );

  let results: number | undefined;
  let counts = { run: 0, failed: 0, checked: 0 };
  return runCheck(
    paths,
    { ...flags, out },
    {
      command: "cofhe-check",
      isTest: (file) => file.endsWith(".sol"),
      testFolders: [path.resolve(root, config.test)],
      isFiltered: filters.length > 0 || hasFilter,
      testStyle: "foundry",
      // Forge gives all results at its end, and a run of its own for the build would only add to the time.
      async compile(files) {
        const globs = files.map((file) => inRoot(file).replace(/[*?[\]{},]/g, "[$&]"));
        console.log("Running forge test, with a build of the checker's own…");
        const named = globs.length > 0 ? [`--match-path={${globs.join()}}`] : [];
        const seed = config.fuzz.seed ? undefined : quantity(Number(flags.seed ?? 1));
        const running = forge.test([...filters, ...named], seed);
        // Most of the last build will still hold, and is read while forge runs.
        projectSources(paths).files();
        results = await running;
      },
      async test(_, exchange) {
        if (results !== undefined) counts = await followTests(results, paths, config, exchange);
        return counts.failed === 0;
      },
      hasMissedTests: () => counts.checked < counts.run,
    },
  );
}

// A reader such as `head` may stop early, and the report is still to be written.
process.stdout.on("error", () => {});

main().then(
  (isClean) => (process.exitCode = isClean ? 0 : 1),
  (error: unknown) => {
    if (!(error instanceof CofheError || error instanceof ForgeError)) throw error;
    console.error(`Error: ${error instanceof CofheError ? error.detail : error.message}`);
    process.exitCode = 1;
  },
);
