import type { SignerLike } from "../../client/viem/types";
import type { MockContract, MockDescriptor } from "../../mocks/contracts";
import { MOCK_ADDRESSES, type MockName } from "../../mocks/names";
import { isPermittedCofheEnvironment } from "../adapters/cofhejs-environments";
import { adjustedGasOf, gasBreakdownOf } from "../adapters/gas-breakdown";
import * as results from "../adapters/results";
import { createSdkClient } from "../adapters/sdk-client";
import { deployMocks } from "../networks/deployment";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";
import { pluginError } from "../plugin-error";
import { loadFile } from "../project/packages";
import type { CofheMocks, CofheRuntime } from "./runtime-types";
import { accessAdviser } from "./advice";

const accounts = () => import("./accounts");
const inspection = () => import("./inspection");
const cofhejs = () => import("../adapters/cofhejs");
const sdk = () => import("../adapters/sdk");
const plaintexts = () => import("../../mocks/reading/plaintexts");
const secrecy = () => import("./assertions/secrecy");
const stored = () => import("./stored");
const logs = () => import("../../mocks/logs");

/** `hre.cofhe`. Each member loads what it needs when it is called. */
export function createRuntime(host: Host): CofheRuntime {
  const signerFor = async (given?: SignerLike | PromiseLike<SignerLike>) => (await accounts()).signerFor(host, given);
  return {
    mocks: createMocks(host),
    client: async (signer, options) => {
      const provider = mocksProvider(host);
      const [{ createClient }, { abiFinder }] = await Promise.all([
        import("../../client/client"),
        import("../project/abi-finder"),
      ]);
      const account = await signerFor(signer);
      const connected =
        account.provider === null ? account.connect((await (await accounts()).ethersOf(host)).provider) : account;
      const findAbi = abiFinder(host.artifacts, provider);
      const advise = accessAdviser(host, provider);
      return createClient(connected, { provider, findAbi, advise, ...options });
    },

    getAdjustedGasUsed: adjustedGasOf,
    getAdjustedGasBreakdown: gasBreakdownOf,

    initializeWithHardhatSigner: async (signer, params) =>
      (await cofhejs()).cofhejs_initializeWithHardhatSigner(host, await signerFor(signer), params),
    isPermittedEnvironment: (environment) => isPermittedCofheEnvironment(host, environment),
    expectResultSuccess: async (result) => results.expectResultSuccess(await result),
    expectResultError: async (result, part) => results.expectResultError(await result, part),
    expectResultValue: async (result, value) => results.expectResultValue(await result, value),
    expectResultPartialValue: async (result, partial) => results.expectResultPartialValue(await result, partial),

    createConfig: async (config) => (await sdk()).createConfig(host, config),
    createClient: (config) => createSdkClient(host, config),
    hardhatSignerAdapter: async (signer) => (await sdk()).hardhatSignerAdapter(host, await signerFor(signer)),
    connectWithHardhatSigner: async (client, signer) =>
      (await sdk()).connectWithHardhatSigner(host, client, await signerFor(signer)),
    createClientWithBatteries: async (signer) => (await sdk()).createClientWithBatteries(host, await signerFor(signer)),
  };
}

function createMocks(host: Host): CofheMocks {
  const contract = async <Name extends MockName>(name: Name): Promise<MockContract<Name>> => {
    await (await import("../../mocks/install/presence")).requireMocks(mocksProvider(host));
    const ethers = await (await accounts()).ethersOf(host);
    const [signer] = await ethers.getSigners();
    return (await import("../../mocks/contracts")).mockContract(name, signer ?? ethers.provider);
  };

  return {
    getPlaintext: async (handle) => (await plaintexts()).getPlaintext(mocksProvider(host), handle),
    expectPlaintext: async (handle, value) => (await plaintexts()).expectPlaintext(mocksProvider(host), handle, value),
    expectForAllInputs: async (handles, predicate, options) =>
      (await import("./assertions/for-all-inputs")).expectForAllInputs(host, handles, predicate, options),
    expectInvariant: async (read, predicate, options) =>
      (await import("./assertions/invariant")).expectInvariant(host, read, predicate, options),
    expectNoFinding: async (transaction, rule) =>
      (await import("./assertions/no-finding")).expectNoFinding(host, transaction, rule),
    expectSecretFrom: async (handle, ...accounts) => (await secrecy()).expectSecretFrom(host, handle, accounts),
    inferable: async (handle, ...accounts) => (await secrecy()).inferable(host, handle, accounts),
    setPlaintext: async (handle, value, options) =>
      (await plaintexts()).setPlaintext(mocksProvider(host), handle, value, options),
    getStored: async (contract, ...path) => (await stored()).getStored(host, contract, path),
    setStored: async (contract, ...rest) => (await stored()).setStored(host, contract, rest),
    signDecryption: async (handle) =>
      (await import("../../mocks/reading/signed-decryption")).signDecryption(mocksProvider(host), handle),
    setConditions: async (conditions) => (await import("../conditions/set-conditions")).setConditions(host, conditions),
    withLogs: async <T>(name: string, run: () => T): Promise<Awaited<T>> =>
      await (await logs()).withLogs(mocksProvider(host), name, run),
    enableLogs: async (name) => void (await (await logs()).enableLogs(mocksProvider(host), name)),
    disableLogs: async () => (await logs()).disableLogs(mocksProvider(host)),
    deployMocks: (options) => deployMocks(host, options),
    MockTaskManager: descriptor("MockTaskManager"),
    MockACL: descriptor("ACL"),
    MockZkVerifier: descriptor("MockZkVerifier"),
    MockThresholdNetwork: descriptor("MockQueryDecrypter"),
    MockCoFHEAddressBook: descriptor("MockCoFHEAddressBook"),
    getMockTaskManager: () => contract("MockTaskManager"),
    getMockACL: () => contract("ACL"),
    getMockZkVerifier: () => contract("MockZkVerifier"),
    getMockQueryDecrypter: () => contract("MockQueryDecrypter"),
    getMockThresholdNetwork: () => contract("MockQueryDecrypter"),
    getMockCoFHEAddressBook: () => contract("MockCoFHEAddressBook"),
    getTestBed: async () => {
      throw pluginError(
        "There is no TestBed contract. Deploy a contract of your own, or store a value with mocks.setPlaintext(handle, value).",
      );
    },
    trace: async (transaction) => (await inspection()).traceIn(host, mocksProvider(host), transaction),
    explain: async (handle, options) => {
      const { ancestryIn, formatAncestry } = await inspection();
      return formatAncestry(await ancestryIn(host, mocksProvider(host), handle, options));
    },
  };
}

function descriptor<Name extends MockName>(name: Name): MockDescriptor<Name> {
  return {
    address: MOCK_ADDRESSES[name] as `0x${string}`,
    // A getter cannot wait for `import()`, and most runs never read it.
    get abi() {
      return loadFile<typeof import("../../generated/abi")>(require.resolve("../../generated/abi")).ABI[name];
    },
  };
}
