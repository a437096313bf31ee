import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import type { ContractAbi } from "../../client/abi/functions";

export interface Artifact {
  contractName: string;
  abi: ContractAbi;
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
