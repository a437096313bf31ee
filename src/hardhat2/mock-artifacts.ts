import type { Artifact, Artifacts } from "hardhat/types";
import type { MockName } from "../mocks/names";
import { installedVersion, retiredContractsVersion } from "../runtime/project/packages";

const NAMES: Record<string, MockName | undefined> = {
  TaskManager: "MockTaskManager",
  MockTaskManager: "MockTaskManager",
  ACL: "ACL",
  MockACL: "ACL",
  MockZkVerifier: "MockZkVerifier",
  MockQueryDecrypter: "MockQueryDecrypter",
  MockThresholdNetwork: "MockQueryDecrypter",
  MockCoFHEAddressBook: "MockCoFHEAddressBook",
  ACPTimestampRevoker: "ACPTimestampRevoker",
};

const ARTIFACT_NOT_FOUND = 700;

/**
 * Suites written for the earlier plugins call `getContractAt("MockTaskManager", address)`. This answers such a
 * look-up from memory, and only when the project has no contract of that name.
 */
export function serveMockArtifacts(artifacts: Artifacts, root: string): void {
  const read = artifacts.readArtifact.bind(artifacts);
  artifacts.readArtifact = async (name: string): Promise<Artifact> => {
    try {
      return await read(name);
    } catch (error) {
      if (!Object.hasOwn(NAMES, name) || (error as { number?: number }).number !== ARTIFACT_NOT_FOUND) throw error;
      const mock = NAMES[name]!;
      const [{ ABI }, { CODE }] = await Promise.all([import("../generated/abi"), import("../generated/code")]);
      return {
        _format: "hh-sol-artifact-1",
        contractName: name,
        sourceName: `hardhat-cofhe/contracts/network/${mock}.sol`,
        abi: withOneOverload(ABI[mock], root),
        bytecode: "0x",
        deployedBytecode: CODE[mock],
        linkReferences: {},
        deployedLinkReferences: {},
      };
    }
  };
}

/** ethers refuses the bare name of a function with one overload for `Permission` and one for `ACP`, so one must go. */
function withOneOverload(abi: ReadonlyArray<{ type: string; name?: string }>, root: string): unknown[] {
  const isToday = installedVersion(root, "@fhenixprotocol/cofhe-contracts") && !retiredContractsVersion(root);
  const unwanted = isToday ? '"struct Permission"' : '"struct ACP"';
  const isOverloaded = (name?: string): boolean => abi.filter((item) => item.name === name).length > 1;
  return abi.filter((item) => !(isOverloaded(item.name) && JSON.stringify(item).includes(unwanted)));
}
