import path from "node:path";
import { pluginError } from "../plugin-error";
import { loadFile, resolveInProject } from "./packages";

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

export interface CompilerInput {
  sources: Record<string, { content: string }>;
}

interface Solc {
  compile(input: string, callbacks: { import(name: string): { contents: string } | { error: string } }): string;
}

// npm's solc copies its input to a stack of 5 MiB, at four bytes a character, and crashes on more.
const MOST_CHARACTERS = 1_200_000;

export function isTooLargeForSolcjs(input: CompilerInput): boolean {
  return JSON.stringify(input).length > MOST_CHARACTERS;
}

/** Compiles with the sources left out of the input, for the compiler to ask for one by one. */
export function compileInPieces(soljson: string, input: CompilerInput): unknown {
  const sources = Object.fromEntries(Object.keys(input.sources).map((name) => [name, { urls: [name] }]));
  const solc = loadFile<Solc>(path.join(path.dirname(soljson), "index.js"));
  const output = solc.compile(JSON.stringify({ ...input, sources }), {
    import: (name) =>
      Object.hasOwn(input.sources, name) ? { contents: input.sources[name].content } : { error: "File not found" },
  });
  return JSON.parse(output);
}
