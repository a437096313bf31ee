import { type BaseContract, type Interface } from "ethers";
import { type ContractAbi, functionsIn } from "../../client/abi/functions";
import type { AbiFinder } from "../../client/wrapped-call";
import type { Provider } from "../../mocks/rpc";
import { codeAt } from "../../mocks/storage";
import { signatureOf } from "../../protocol/abi-signature";
import { CofheError } from "../../protocol/cofhe-error";
import { type Artifact, deployedAs, readArtifacts } from "../../sources/artifacts";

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
