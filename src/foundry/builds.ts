import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { TEST_TOOL } from "../sources/build-info";
import type { AstNode } from "../sources/syntax/ast";

interface BuildInfo {
  input?: unknown;
  output?: { sources: Record<string, { ast?: AstNode }> };
}

/**
 * Takes what the compiler said out of each new file of forge's build-info, and leaves the short form that forge writes by
 * default. Forge would read all of it again in each run, which takes longer than most tests do.
 */
export function takeBuilds(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  const names = existsSync(from) ? readdirSync(from).filter((name) => name.endsWith(".json")) : [];
  for (const name of readdirSync(to)) if (!names.includes(name)) rmSync(path.join(to, name));
  for (const name of names) {
    const { input, output, ...short } = JSON.parse(readFileSync(path.join(from, name), "utf8")) as BuildInfo;
    if (output === undefined) continue;
    // More than half of most builds is forge-std, of which only the cheatcodes' names and the variables matter.
    for (const [file, { ast }] of Object.entries(output.sources))
      for (const node of TEST_TOOL.test(file) ? [ast!, ...(ast!.nodes ?? [])] : [])
        node.nodes &&= node.nodes.filter(({ body }) => !body);
    replace(path.join(to, name), JSON.stringify({ input, output }));
    replace(path.join(from, name), JSON.stringify(short));
  }
}

/** A run that is stopped must not leave half a file. */
function replace(file: string, text: string): void {
  writeFileSync(`${file}.new`, text);
  renameSync(`${file}.new`, file);
}
