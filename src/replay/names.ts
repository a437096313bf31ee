import { id } from "ethers";
import type { Provider } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { signatureOf } from "../protocol/abi-signature";
import { type Artifact, createdBy, deployedAs, readArtifacts } from "../sources/artifacts";
import { type Call, functionName, type KnownContract, selectorIn } from "../sources/function-name";
import type { ProjectPaths } from "../sources/project-sources";
import { implementationOf } from "./proxies";

/** By code, so that a suite with many expected reverts reads its artifacts once a contract. */
const recognised = new Map<string, KnownContract>();

/**
 * Names a chain's contracts and calls from the project's artifacts, which are far quicker to read than its builds.
 * They are read anew by each instance, as a running node may have seen the project compiled again.
 */
export class Names {
  private artifacts?: Promise<Artifact[]>;

  constructor(
    private readonly project: ProjectPaths,
    private readonly provider: Provider,
  ) {}

  /** `Token.transfer`, or `new Token`. */
  async call(call: Call): Promise<string> {
    return functionName(call, await this.contractsOf(call));
  }

  /** The contract that is called or created, and then the one whose code it runs. */
  async contractsOf(call: Call): Promise<Array<KnownContract | undefined>> {
    if (!call.to) return [known(createdBy(await this.read(), call.input))];
    const entry = await this.withCode(await codeAt(this.provider, call.to));
    return entry?.signatures.has(selectorIn(call)) ? [entry] : [entry, await this.behind(call.to)];
  }

  /** The contract at an address or, if that is a standard proxy, behind it. */
  async behind(address: string): Promise<KnownContract | undefined> {
    const code = await codeAt(this.provider, await implementationOf(this.provider, address));
    const found = await this.withCode(code);
    if (found !== undefined || code === "0x") return found;
    // The artifacts are of the latest build only, and a node may hold code from an earlier one.
    return (await import("../sources/project-sources")).projectSources(this.project).recognise(code)?.contract;
  }

  private async withCode(code: string): Promise<KnownContract | undefined> {
    const found = code === "0x" ? undefined : (recognised.get(code) ?? known(deployedAs(await this.read(), code)));
    if (found !== undefined) recognised.set(code, found);
    return found;
  }

  private read(): Promise<Artifact[]> {
    return (this.artifacts ??= readArtifacts(this.project.artifacts));
  }
}

function known(artifact?: Artifact): KnownContract | undefined {
  if (artifact === undefined) return undefined;
  const signatures = artifact.abi.filter(({ type }) => type === "function").map(signatureOf);
  return { name: artifact.contractName, signatures: new Map(signatures.map((text) => [id(text).slice(2, 10), text])) };
}
