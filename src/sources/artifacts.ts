import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import type { AbiEntry } from "../protocol/abi-signature";

export interface Artifact {
  contractName: string;
  abi: Array<AbiEntry & { type: string }>;
  bytecode: string;
  deployedBytecode: string;
}

/** The artifacts as they are now. Hardhat's own reader keeps its first listing, which a recompile makes stale. */
export async function readArtifacts(folder: string): Promise<Artifact[]> {
  const files = await readdir(folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    throw error;
  });
  const read = async (file: string): Promise<Partial<Artifact>> =>
    JSON.parse(await readFile(path.join(folder, file), "utf8")) as Partial<Artifact>;
  const isContractFile = (file: string): boolean => /(?<!\.dbg)\.json$/.test(file) && !/^build-info[\\/]/.test(file);
  const contents = await Promise.all(files.filter(isContractFile).sort().map(read));
  return contents.filter((content): content is Artifact => typeof content.deployedBytecode === "string");
}

export function deployedAs(artifacts: Artifact[], code: string): Artifact | undefined {
  return artifacts.find(({ deployedBytecode }) => isSameCode(deployedBytecode, code));
}

export function createdBy(artifacts: Artifact[], data: string): Artifact | undefined {
  return artifacts.find(({ bytecode }) => isSameCode(bytecode, data.slice(0, bytecode.length)));
}

/** An artifact has zeros where immutables go, and placeholders where libraries do. */
function isSameCode(compiled: string, actual: string): boolean {
  if (compiled === "0x" || compiled.length !== actual.length) return false;
  const blanked = compiled.replace(/__\$\w{34}\$__/g, "0".repeat(40));
  for (let index = 2; index < blanked.length; index++) {
    if (blanked[index] !== "0" && blanked[index] !== actual[index]) return false;
  }
  return true;
}
