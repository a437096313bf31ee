import type { MockName } from "../../mocks/names";
import { IS_HARDHAT_2 } from "./hardhat-version";
import { installedVersion, retiredContractsVersion } from "./packages";

/** What both Hardhats' `hre.artifacts` have. */
export interface ArtifactReader {
  artifactExists(name: string): Promise<boolean>;
  readArtifact(name: string): Promise<object>;
}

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
  ACPShareRegistry: "ACPShareRegistry",
  ACPShareRegistryV1: "ACPShareRegistryV1",
};

/** The mock that goes by this name, here or in the earlier plugins. */
export function mockNamed(name: string): MockName | undefined {
  return Object.hasOwn(NAMES, name) ? NAMES[name] : undefined;
}

/**
 * Suites written for the earlier plugins call `getContractAt("MockTaskManager", address)`. This answers such a
 * look-up from memory, and only when the project has no contract of that name.
 */
export function serveMockArtifacts(artifacts: ArtifactReader, root: string): void {
  const read = artifacts.readArtifact.bind(artifacts);
  const exists = artifacts.artifactExists.bind(artifacts);
  artifacts.artifactExists = async (name) => mockNamed(name) !== undefined || exists(name);
  artifacts.readArtifact = async (name) => {
    const mock = mockNamed(name);
    if (mock === undefined || (await exists(name))) return read(name);
    const [{ ABI }, { CODE }] = await Promise.all([import("../../generated/abi"), import("../../generated/code")]);
    return {
      _format: IS_HARDHAT_2 ? "hh-sol-artifact-1" : "hh3-artifact-1",
      contractName: name,
      sourceName: `hardhat-cofhe/contracts/network/${mock}.sol`,
      abi: withOneOverload(ABI[mock], root),
      bytecode: "0x",
      deployedBytecode: CODE[mock],
      linkReferences: {},
      deployedLinkReferences: {},
    };
  };
}

/** ethers refuses the bare name of a function with one overload for `Permission` and one for `ACP`, so one must go. */
function withOneOverload(abi: ReadonlyArray<{ type: string; name?: string }>, root: string): unknown[] {
  const isToday = installedVersion(root, "@fhenixprotocol/cofhe-contracts") && !retiredContractsVersion(root);
  const unwanted = isToday ? '"struct Permission"' : '"struct ACP"';
  const isOverloaded = (name?: string): boolean => abi.filter((item) => item.name === name).length > 1;
  return abi.filter((item) => !(isOverloaded(item.name) && JSON.stringify(item).includes(unwanted)));
}
