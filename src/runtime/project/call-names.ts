import { id } from "ethers";
import { functionsIn, signatureOf } from "../../client/abi/functions";
import { implementationOf } from "../../errors/proxies";
import type { Provider } from "../../mocks/rpc";
import { codeAt } from "../../mocks/storage";
import { type Call, functionName, type KnownContract, selectorIn } from "../../sources/function-name";
import { type Artifact, createdBy, deployedAs, readArtifacts } from "./artifacts";

/** Gives `functionName` its contracts from the artifacts, which are far quicker to read than the build info. */
export function callNamer(folder: string, provider: Provider): (call: Call) => Promise<string> {
  let artifacts: Promise<Artifact[]> | undefined;
  const byCode = new Map<string, KnownContract | undefined>();
  const contractAt = async (address: string): Promise<KnownContract | undefined> => {
    const code = await codeAt(provider, address);
    if (!byCode.has(code)) byCode.set(code, known(deployedAs(await artifacts!, code)));
    return byCode.get(code);
  };
  return async (call) => {
    artifacts ??= readArtifacts(folder);
    if (!call.to) return functionName(call, [known(createdBy(await artifacts, call.input))]);
    const entry = await contractAt(call.to);
    if (entry?.signatures.has(selectorIn(call))) return functionName(call, [entry]);
    return functionName(call, [entry, await contractAt(await implementationOf(provider, call.to))]);
  };
}

function known(artifact?: Artifact): KnownContract | undefined {
  if (artifact === undefined) return undefined;
  const signatures = functionsIn(artifact.abi).map(signatureOf);
  return { name: artifact.contractName, signatures: new Map(signatures.map((text) => [id(text).slice(2, 10), text])) };
}
