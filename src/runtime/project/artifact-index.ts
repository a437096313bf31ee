import { type BaseContract, type Interface, id } from "ethers";
import { type ContractAbi, functionsIn, signatureOf } from "../../client/abi/functions";
import type { AbiFinder } from "../../client/wrapped-call";
import type { Act, ContractNames } from "../../errors/diagnosis";
import type { Provider } from "../../mocks/rpc";
import { codeAt } from "../../mocks/storage";
import { CofheError } from "../../protocol/cofhe-error";
import type { CompiledContract } from "../../sources/compiled-code";
import type { ProjectPaths } from "../../sources/project-sources";
import { type Artifact, createdBy, deployedAs, readArtifacts } from "./artifacts";

/** By code, so that a suite with many expected reverts reads its artifacts once a contract. */
const recognised = new Map<string, Artifact>();

/** Names contracts from the project's artifacts as they are now, which a running node may have seen recompiled. */
export function contractNames(project: ProjectPaths, provider: Provider): ContractNames {
  const acts = new Map<string, Promise<Act[]>>();
  let artifacts: Promise<Artifact[]> | undefined;
  const all = (): Promise<Artifact[]> => (artifacts ??= readArtifacts(project.artifacts));
  const at = async (address: string): Promise<Artifact | undefined> => {
    const code = await codeAt(provider, address);
    if (code === "0x") return undefined;
    const artifact = recognised.get(code) ?? deployedAs(await all(), code);
    if (artifact !== undefined) recognised.set(code, artifact);
    return artifact;
  };
  // The artifacts are of the latest build only, and a node may hold code from an earlier one.
  const built = async (address: string): Promise<CompiledContract | undefined> => {
    const code = await codeAt(provider, address);
    if (code === "0x") return undefined;
    return (await import("../../sources/project-sources")).projectSources(project).recognise(code)?.contract;
  };
  return {
    contractAt: async (address) => (await at(address))?.contractName ?? (await built(address))?.name,
    contractCreatedBy: async (data) => createdBy(await all(), data)?.contractName,
    async functionCalled(address, data) {
      const abi = (await at(address))?.abi;
      if (abi === undefined) return (await built(address))?.signatures.get(data.slice(2, 10))?.split("(")[0];
      return functionsIn(abi).find((fn) => data.startsWith(id(signatureOf(fn)).slice(0, 10)))?.name;
    },
    actsOf: (hash) => {
      if (!acts.has(hash))
        acts.set(
          hash,
          import("../../replay/acts").then(({ actsOf }) => actsOf(project, provider, hash)),
        );
      return acts.get(hash)!;
    },
  };
}

/** Finds the compiler's ABI of an ethers contract: by its code, or behind a proxy by its functions. */
export function abiFinder(folder: string, provider: Provider): AbiFinder {
  const found = new WeakMap<BaseContract, ContractAbi>();
  return async (contract) => {
    if (!found.has(contract)) {
      const address = await contract.getAddress();
      const fitting = await artifactsWith(folder, contract.interface);
      const exact = deployedAs(fitting, await codeAt(provider, address));
      found.set(contract, onlyAbi(exact ? [exact] : fitting, contract.interface, address));
    }
    return found.get(contract)!;
  };
}

const indexes = new Map<string, Array<{ artifact: Artifact; signatures: Set<string> }>>();

async function artifactsWith(folder: string, contract: Interface): Promise<Artifact[]> {
  const wanted = signaturesOf(contract);
  const search = (): Artifact[] =>
    (indexes.get(folder) ?? [])
      .filter(({ signatures }) => wanted.every((key) => signatures.has(key)))
      .map(({ artifact }) => artifact);
  if (search().length === 0) {
    const entry = (artifact: Artifact) => ({
      artifact,
      signatures: new Set(functionsIn(artifact.abi).map(signatureOf)),
    });
    indexes.set(folder, (await readArtifacts(folder)).map(entry));
  }
  return search();
}

function onlyAbi(artifacts: Artifact[], contract: Interface, address: string): ContractAbi {
  const wanted = new Set(signaturesOf(contract));
  const abis = artifacts.map(({ abi }) => functionsIn(abi).filter((fn) => wanted.has(signatureOf(fn))));
  const typesIn = (abi: ContractAbi): string =>
    JSON.stringify(abi, ["inputs", "outputs", "components", "internalType"]);
  if (new Set(abis.map(typesIn)).size === 1) return abis[0];
  const names = artifacts.map(({ contractName }) => contractName).join(", ");
  throw new CofheError(
    "AbiMissing",
    `${abis.length === 0 ? "no artifact of this project fits" : `${names} all fit`} the contract at ${address}, ` +
      "so its encrypted types are unknown. Pass the compiler's ABI: wrap(contract, abi).",
  );
}

function signaturesOf(contract: Interface): string[] {
  return contract.fragments.filter(({ type }) => type === "function").map((fragment) => fragment.format());
}
