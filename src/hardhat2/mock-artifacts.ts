import type { Artifact, Artifacts } from "hardhat/types";
import type { MockName } from "../mocks/names";

const NAMES: Record<string, MockName | undefined> = {
  TaskManager: "MockTaskManager",
  MockTaskManager: "MockTaskManager",
  ACL: "ACL",
  MockACL: "ACL",
  MockZkVerifier: "MockZkVerifier",
  MockQueryDecrypter: "MockQueryDecrypter",
  MockThresholdNetwork: "MockQueryDecrypter",
};

const ARTIFACT_NOT_FOUND = 700;

/**
 * Suites written for the earlier plugins call `getContractAt("MockTaskManager", address)`. This answers such a
 * look-up from memory, and only when the project has no contract of that name.
 */
export function serveMockArtifacts(artifacts: Artifacts): void {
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
        sourceName: `hardhat-cofhe/contracts/${mock}.sol`,
        abi: [...ABI[mock]],
        bytecode: "0x",
        deployedBytecode: CODE[mock],
        linkReferences: {},
        deployedLinkReferences: {},
      };
    }
  };
}
